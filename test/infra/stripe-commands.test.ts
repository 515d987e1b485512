import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { startStripeStandIn } from '../../infra/local/stripe/stand-in.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { STRIPE_API_VERSION } from '../../shared/integrations/stripe/client.ts';
import { STRIPE_EVENTS } from '../../shared/integrations/stripe/webhook.ts';
import { ok, request } from '../support/api.ts';
import { cli, ROOT, scratchFolder, startDev } from '../support/processes.ts';
import { runSnippetsOf, writeFilesOf } from '../support/snippets.ts';

const [folder, removeFolder] = scratchFolder();
afterAll(removeFolder);

/** A stand-in, and commands whose configuration points at it, so that none can reach Stripe. */
async function withStandIn(settings = {}) {
  const standIn = await startStripeStandIn();
  onTestFinished(standIn.close);
  const file = join(folder, 'stand-in.json');
  const config = {
    currency: 'JPY',
    plans: { free: { entitlements: {} } },
    stripe: { baseUrl: standIn.url, ...settings },
  };
  writeFileSync(file, JSON.stringify(config));
  const command = (args, env) => cli([...args, '--config', file], { env: { ...standIn.environment, ...env } });
  return { standIn, command };
}

it('finds nothing amiss in the stand-in, and cleans up', async () => {
  const { standIn, command } = await withStandIn({ automaticTax: true });
  const { code, stdout } = await command(['stripe', 'check']);
  expect([code, stdout]).toEqual([0, expect.stringContaining('9 passed, 0 failed')]);
  expect(standIn.customers()).toEqual([]);
  expect(standIn.invoices().map(({ status, currency, total, charges }) => [status, currency, total, charges])).toEqual([
    ['paid', 'jpy', 22_000, 0],
    ['paid', 'jpy', 22_000, 1],
    ['void', 'jpy', 22_000, 0],
    ['void', 'jpy', 22_000, 0],
  ]);
});

it('says what differs, and still cleans up', async () => {
  const { standIn, command } = await withStandIn();
  standIn.setFault(({ name, params }) => {
    if (name === 'billingPortal.sessions.create') return 400;
    if (name === 'invoices.addLines' && params.lines[249]) return { rewrite: { subtotal: 7 } };
    if (name === 'invoices.pay' && params.payment_method) return { status: 402, code: 'expired_card' };
  });
  const { code, stdout } = await command(['stripe', 'check']);
  expect(code).toBe(1);
  for (const text of [
    'FAIL the billing portal opens\n     Stripe refused a request (400',
    "the draft's subtotal: expected 20000, got 7",
    "the first payment: expected 'paid', got 'expired_card'",
    "the decline's code: expected 'card_declined', got 'expired_card'",
    "what the failure is taken for: expected 'confirm', got 'retry'",
    '4 passed, 5 failed',
  ])
    expect(stdout).toContain(text);
  expect([standIn.customers(), standIn.invoices().map(({ status }) => status)]).toEqual([
    [],
    ['paid', 'void', 'void', 'void'],
  ]);
});

it('refuses a live, missing or wrong key, and never prints it', async () => {
  const { standIn, command } = await withStandIn();
  const dev = ['dev', '--memory', '--port', '0'];
  const cases = [
    [['stripe', 'check'], { STRIPE_SECRET_KEY: 'rk_live_hush' }, 'must be a test key'],
    [['stripe', 'check'], { STRIPE_SECRET_KEY: '' }, 'Set STRIPE_SECRET_KEY'],
    [['stripe', 'check'], { STRIPE_SECRET_KEY: 'sk_test_hush' }, 'the secret key is wrong'],
    [dev, { STRIPE_SECRET_KEY: 'sk_live_hush' }, 'must be a test key'],
    [dev, { STRIPE_WEBHOOK_SECRET: '' }, /STRIPE_WEBHOOK_SECRET is not set.*--stripe/],
  ];
  const results = await Promise.all(cases.map(([args, env]) => command(args, env)));
  for (const [index, { code, stdout, stderr }] of results.entries()) {
    expect([code, stderr]).toEqual([1, expect.stringMatching(cases[index][2])]);
    expect(stdout + stderr).not.toMatch(/hush|^\s+at /m);
  }
  expect(standIn.calls).toEqual([]);
});

it('sells a plan with no configuration, behind an HTTP API, and charges the same card after a restart', async () => {
  const start = async () => {
    const dev = await startDev(['--stripe', '--gateway', 'http'], { cwd: folder });
    onTestFinished(() => dev.stop());
    const call = async (method, path, body) => ok(await request(method, dev.url + path, { token: dev.token, body }));
    const invoicesAfter = async (wait) => {
      await call('POST', '/_local/clock', { now: new Date(Date.now() + wait).toISOString() });
      return (await call('GET', '/accounts/demo/core/v1/invoices')).items;
    };
    return { dev, invoicesAfter };
  };
  const first = await start();
  const { url } = await first.dev.follow(1);
  await fetch(url, { method: 'POST', body: 'action=pay', redirect: 'manual' });
  // Sooner than the checkout would be read without its event.
  expect(await first.invoicesAfter(5000)).toMatchObject([{ state: 'paid' }]);
  await first.dev.stop();

  const invoices = await (await start()).invoicesAfter(32 * DAY);
  expect(invoices).toMatchObject([{ state: 'paid' }, { state: 'paid' }]);
  for (const { paymentUrl } of invoices) expect(await (await fetch(paymentUrl)).text()).toContain('29.00 USD');
});

it('does what stripe.md says', async () => {
  const page = readFileSync(join(ROOT, 'docs/stripe.md'), 'utf8');
  for (const name of [STRIPE_API_VERSION, ...STRIPE_EVENTS]) expect(page).toContain(`\`${name}\``);

  const [cwd, remove] = scratchFolder();
  onTestFinished(remove);
  writeFilesOf('stripe.md', cwd);
  const dev = await startDev(['--stripe', '--memory'], { cwd });
  onTestFinished(() => dev.stop());
  await runSnippetsOf(['stripe.md'], cwd, { URL: dev.url });
});
