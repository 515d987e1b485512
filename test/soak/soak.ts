import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startDynamoDbLocal } from '../../infra/local/dynamodb-local.ts';
import { freePort } from '../../infra/local/server.ts';
import { GrantbookClient } from '../../shared/client/index.ts';
import { DAY, HOUR } from '../../shared/domain/basics/time.ts';
import { ok, request, times } from '../support/api.ts';
import { scratchFolder } from '../support/processes.ts';
import { startTableProxy } from '../support/table-proxy.ts';
import { audit } from './audit.ts';
import { BILLERS } from './billers.ts';
import { newFindings } from './findings.ts';
import { keepJournals } from './journal.ts';
import { priceList } from './price-list.ts';
import { pick, seededRandom } from './random.ts';
import { playLastScene, playScript } from './script.ts';
import { HELD_FOR, newTaleLedgers, openTale, readOpening } from './tales.ts';
import { Victim } from './victim.ts';
import { newClient, newLedgers, openAccount, tokensFor } from './workload.ts';

const FAULT_SHARES = { table: 1 / 3, biller: 0.3 };

/** From 1 January, this crosses three month ends. */
const SPAN = 95 * DAY;

/** A run without one of these, or of those that the audit counts, has not tested it. None is left to the random load. */
const MUST_HAPPEN = 'tableFaults billerFaults retries usageRecords usageRefusals refunds batches linesServed grants';

async function underLoad(run) {
  const { requests, clients, kills, seed, victim, report } = run;
  // Even the longest step is within the life of an idempotency key, and no request is under way for two.
  const steps = requests < 10_000 ? 15 : 31;
  const step = Math.ceil(SPAN / steps / HOUR) * HOUR;
  const partOf = (index, cuts) => Math.floor((index * (cuts + 1)) / requests);
  const isCut = (index, cuts) => index > 0 && partOf(index, cuts) > partOf(index - 1, cuts);
  const underWay = Array.from({ length: steps + 1 }, () => new Set());
  let [next, moved] = [0, Promise.resolve()];

  await times(clients, async (number) => {
    const random = seededRandom(seed, number);
    const act = newClient({ ...run, random });
    for (let index = next++; index < requests; index = next++) {
      const part = partOf(index, steps);
      if (isCut(index, steps))
        moved = Promise.all([moved, ...(underWay[part - 2] ?? [])]).then(() => victim.moveTo(victim.now + step));
      if (isCut(index, kills)) victim.restart();
      if (isCut(index, 49)) report(`${index} requests, ${run.counts.tableCalls} table calls`);
      victim.forgetLog();
      const acting = moved.then(() => act(index));
      underWay[part].add(acting);
      await acting;
      underWay[part].delete(acting);
    }
  });
}

/** The first calls get each fault in turn, and a share of the later ones any. */
function faultsAt(place, faults, { seed, count }) {
  const [random, first] = [seededRandom(seed, place), [...faults]];
  return () => {
    count(`${place}Calls`);
    const fault = first.shift() ?? (random() < FAULT_SHARES[place] ? pick(random, faults) : undefined);
    if (fault) count(`${place}Faults`);
    return fault;
  };
}

/** Returns the `fetch` for the script and the load. */
function injectTableFaults(run) {
  const { proxy, count, findings, counts } = run;
  const nextFault = faultsAt('table', ['conflict', 'throttle', 'fail', 'lose'], run);
  proxy.fault = ({ caller }) => (caller ? nextFault() : undefined);
  proxy.rewrite = ({ input }, output) => {
    const tickets = input.TransactItems?.filter(({ Delete }) => Delete?.Key.sk.S.includes('#|')).length ?? 0;
    if (tickets < 2 || output.__type) return;
    count('linesServed');
    counts.longestLine = Math.max(counts.longestLine ?? 0, tickets);
  };
  return async (url, init) => {
    const response = await fetch(url, init).catch((error) => {
      count('retries');
      throw error;
    });
    if (response.status >= 500) count('retries');
    if (response.status >= 500 && response.status !== 503) findings.fail(`${init.method} ${url}: ${response.status}`);
    // A charge that a fault cut short holds its invoice until the clock moves, and the clock waits for this request.
    const isHeld = response.status === 503 && (await response.clone().text()).includes('is being charged');
    return isHeld ? new Response(response.body, { status: 409 }) : response;
  };
}

/**
 * A script and then mixed requests while calls to DynamoDB and the biller go wrong, and then the audit. The service
 * is killed once in the script, and `kills` times under the load. It takes 3 `accounts` or more, and 4 with invoices.
 * Returns what happened, all that was wrong, and each account's books as the audit read them.
 */
export async function soak({ report = () => {}, ...options }) {
  const [database, [cwd, removeFolder]] = [await startDynamoDbLocal(), scratchFolder()];
  const proxy = await startTableProxy(database.endpoint, { keepsCalls: false });
  const journals = keepJournals(proxy);
  const victim = new Victim(await freePort());
  const biller = await BILLERS[options.biller](victim);
  const { hasInvoices } = biller;
  const shape = { accounts: options.accounts, hasInvoices, tokens: tokensFor(options.requests) };
  const config = { ...priceList(shape), ...biller.config };
  writeFileSync(join(cwd, 'grantbook.json'), JSON.stringify(config));

  const mustHappen = [...MUST_HAPPEN.split(' '), ...(hasInvoices ? ['planChanges'] : [])];
  const counts = Object.fromEntries(mustHappen.map((name) => [name, 0]));
  const count = (name) => {
    counts[name] = (counts[name] ?? 0) + 1;
  };
  const [findings, ledgers, taleLedgers] = [newFindings(report), newLedgers(shape), newTaleLedgers(shape)];

  try {
    await victim.start(proxy.url, { cwd, env: biller.env });
    const { token } = ok(await request('POST', `${victim.url}/_local/token`, { body: { scope: 'grantbook/admin' } }));
    const settings = { baseUrl: victim.url, token: () => victim.ready.then(() => token), attempts: 20 };
    const client = new GrantbookClient(settings);
    const now = () => victim.now;
    const run = {
      ...options,
      hasInvoices,
      report,
      proxy,
      victim,
      biller,
      client,
      ledgers,
      taleLedgers,
      journals,
      findings,
      counts,
      count,
      now,
    };
    for (const ledger of [...ledgers, ...taleLedgers]) await biller.welcome?.(client.account(ledger.id), ledger);
    // The script needs their first invoices charged.
    await Promise.all(taleLedgers.map((ledger) => openTale(run, ledger)));
    await victim.settleAt(victim.now);
    biller.setFault(faultsAt('biller', biller.faults, run));
    await Promise.all(ledgers.map((ledger) => openAccount(client.account(ledger.id), ledger, victim.now)));
    // So the biller has been called, and each first invoice is issued before any credit could pay for it.
    await victim.settleAt(victim.now);
    if (hasInvoices) await victim.leapTo(victim.now + HELD_FOR);
    await Promise.all(taleLedgers.map((ledger) => readOpening(run, ledger)));

    const underFaults = { ...run, client: new GrantbookClient({ ...settings, fetch: injectTableFaults(run) }) };
    await playScript(underFaults);
    report('The script is over.');
    await underLoad(underFaults);
    await playLastScene(underFaults);
    proxy.fault = undefined;
    biller.setFault(undefined);
    report(`The load is over: ${JSON.stringify(counts)}`);

    const audited = await audit(run);
    Object.assign(counts, audited.counts);
    for (const [name, times] of Object.entries(counts)) if (times === 0) findings.fail(`The run had no ${name}`);
    for (const call of new Set(proxy.denied)) findings.fail(`IAM would refuse ${call}`);
    return { counts, failures: findings.failures, books: audited.books };
  } finally {
    await victim.process?.stop();
    await Promise.all([proxy.close(), biller.close()]);
    await database.stop();
    removeFolder();
  }
}
