import { expect, test } from 'vitest';
import { ok } from '../support/api.ts';
import { describeInBrowser, expectAccessible, expectNoSidewaysScroll, openPage, PHONE } from '../support/browser.ts';
import { LICENSE_KEYS, licenseBody } from '../support/licenses.ts';
import { useService } from '../support/service.ts';
import { APRIL, HALF_MONTH, SHOP } from '../support/shop.ts';

const MARKUP = '<img src=x onerror=alert(1)> & Sons';

const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const sees = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();
const rowsOf = async (scope) =>
  (await scope.locator('.invoice-lines tr').allInnerTexts()).map((row) => row.replace(/\s+/g, ' '));

async function openDialog(page, name) {
  await button(page, name).click();
  return page.getByRole('dialog');
}

describeInBrowser("an account's page", () => {
  const service = useService({ config: { ...SHOP, licenseKeys: LICENSE_KEYS }, now: APRIL });

  async function customer(id) {
    const account = service.account(encodeURIComponent(id));
    ok(await account.call('PUT', '/plans/solo'));
    await service.settle();
    return {
      ...account,
      open: (path = '', options = {}) => openPage(`${service.url}/accounts/${account.id}${path}`, options),
    };
  }

  test('changes a plan after its preview, and shows the invoice that comes a moment later', async () => {
    const account = await customer('auth0|a+b@example.com');
    await service.advance(HALF_MONTH);
    const page = await account.open();
    const dialog = await openDialog(page, 'Change solo');
    await dialog.getByRole('button', { name: /^Plan/ }).click();
    await page.getByRole('option', { name: /team/ }).click();
    await dialog.getByLabel('Quantity').fill('3');
    await dialog.getByLabel('Deal price').fill('50');
    await sees(dialog, 'team × 3 applies now, at $150.00 a month.');
    expect((await rowsOf(dialog)).map((row) => row.split(' ').at(-1))).toEqual([
      'Amount',
      '-$15.00',
      '$75.00',
      '$60.00',
    ]);
    expect(await account.list('plans')).toMatchObject([{ plan: 'solo' }]);

    await button(dialog, 'Confirm').click();
    await sees(page, '$150.00 a month, at $50.00 each');
    await page.getByRole('tab', { name: 'Invoices' }).click();
    await sees(page, 'Invoice 1');
    await service.settle();
    await sees(page.getByRole('row', { name: /Invoice 2/ }), '$60.00');
    expect(page.url()).toMatch(/\?tab=invoices$/);
  });

  test('ends a plan with its period, and calls that off, by keyboard', async () => {
    const account = await customer('leaver');
    const page = await account.open();
    await button(page, 'End solo').press('Enter');
    await sees(page.getByRole('dialog'), 'the account is then on free');
    await page.keyboard.press('Escape');
    await page.locator('[aria-label="End solo"]:focus').press('Enter');
    await page.getByRole('button', { name: /^End on May \d+, 2040/ }).press('Enter');
    await button(page, 'Call off what waits for solo').press('Enter');
    expect((await account.list('plans'))[0].endsTimestamp).toMatch(/^2040-05/);
    await button(page, 'Keep the plan').press('Enter');
    await sees(page, 'solo stays in force.');
    expect((await account.list('plans'))[0].endsTimestamp).toBeUndefined();
  });

  test('makes each smaller change, and shows its result', async () => {
    const account = await customer('served');
    ok(await account.call('POST', '/grants', { body: { entitlementType: 'sso' } }), 201);
    const page = await account.open();
    async function change(opener, fields, action, result) {
      const dialog = await openDialog(page, opener);
      for (const [label, text] of Object.entries(fields)) await dialog.getByLabel(label).fill(text);
      await button(dialog, action).click();
      await sees(page, result);
    }
    await change('Edit details', { Name: 'Served Ltd' }, 'Save', 'Served Ltd');
    await change('Set budget for calls', { Amount: '12.5' }, 'Set budget', 'Limit 1,125 · Budget $12.50 a month');
    await change('Remove budget for calls', {}, 'Remove budget', 'More is priced, with no limit');
    await change('Take an add-on', {}, 'Confirm', '0 of 1,500 included');
    const dialog = await openDialog(page, 'End solo');
    await dialog.getByRole('radio', { name: 'Now' }).check();
    await button(dialog, 'End now').click();
    await sees(page, 'Default plan');
    await page.getByRole('tab', { name: 'Grants' }).click();
    await change('Remove the grant of 1 sso', {}, 'Remove grant', 'No grants are in force.');
  });

  test('gives one grant, through double clicks and an answer that is lost', async () => {
    const account = await customer('granted');
    const page = await account.open('?tab=grants');
    await button(page, 'Give a grant').dblclick();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Quantity').fill('4');
    await dialog.getByLabel('Reason').fill(MARKUP);
    const keys = [];
    await page.route('**/core/v1/grants', async (route) => {
      keys.push(route.request().headers()['idempotency-key']);
      const response = await route.fetch();
      await route.fulfill(keys.length === 1 ? { status: 408 } : { response });
    });
    await button(dialog, 'Give grant').dblclick();
    await sees(dialog, 'status 408');
    await button(dialog, 'Give grant').dblclick();
    await sees(page, 'Granted 4 seats.');
    await sees(page.getByRole('table'), MARKUP);
    expect(keys).toEqual([keys[0], keys[0]]);
    expect(await account.rows('grants', 'entitlementType,quantity')).toEqual([['seats', 4]]);
  });

  test('shows a refusal beside its field, or else under the form', async () => {
    const account = await customer('refused');
    const page = await account.open('?tab=invoices');
    const dialog = await openDialog(page, 'Edit details');
    await dialog.getByLabel('E-mail address').fill('nobody');
    await button(dialog, 'Save').click();
    await dialog
      .getByRole('textbox', { description: /Must be one e-mail address/ })
      .and(page.locator(':focus'))
      .waitFor();
    await button(dialog, 'Cancel').click();

    await openDialog(page, 'Mark paid: invoice 1');
    const [{ id }] = await account.list('invoices');
    ok(await account.call('PUT', `/invoices/${id}`, { body: { state: 'void' } }), 204);
    await button(dialog, 'Mark paid').click();
    expect(await dialog.getByRole('alert').innerText()).toMatch(/void/);
  });

  test('marks an invoice paid, and prints it alone with the credit that it used', async () => {
    const account = await customer('payer');
    ok(await account.call('PUT', '/profile', { body: { name: MARKUP } }), 204);
    const page = await account.open('?tab=invoices');
    for (const [opener, action, amount] of [
      ['Give a credit', 'Give credit', '100'],
      ['One-off invoice', 'Issue invoice', '500'],
    ]) {
      const dialog = await openDialog(page, opener);
      await dialog.getByLabel('Amount').fill(amount);
      await dialog.getByLabel('Description').fill(MARKUP);
      await button(dialog, action).click();
    }
    await sees(page, 'Invoice 3 is issued');
    await expectAccessible(page);
    await page.getByRole('link', { name: 'Invoice 3' }).click();
    await sees(page, 'Bill to');
    await button(await openDialog(page, 'Mark paid: invoice 3'), 'Mark paid').click();
    await page.getByRole('rowheader', { name: 'Paid' }).waitFor();
    expect((await rowsOf(page)).slice(2)).toEqual([
      'Total $500.00',
      'Credit used -$100.00',
      'Paid -$400.00',
      'Amount due $0.00',
    ]);
    expect((await account.rows('invoices', 'number,state')).at(-1)).toEqual([3, 'paid']);
    await expectAccessible(page);

    await page.emulateMedia({ media: 'print' });
    expect(await page.locator('body').innerText()).toMatch(/^Invoice 3\s+Bill to\s+<img src=x/);
    expect(await page.getByRole('button').count()).toBe(0);
  });

  test('lists events newest first, a page at a time', async () => {
    const account = await customer('busy');
    for (let amount = 1; amount <= 25; amount++)
      ok(await account.call('PUT', '/budgets/calls', { body: { amount } }), 204);
    const page = await account.open('?tab=events');
    await button(page, 'Show more').click();
    await sees(page, 'Subscription created');
    expect(await page.getByRole('rowheader').allInnerTexts()).toEqual(
      (await account.rows('events', 'summary')).flat().reverse(),
    );
    const { userID } = (await account.list('events')).at(-1);
    expect(await page.getByTitle(userID).first().innerText()).toBe(`User ${userID.slice(0, 8)}…`);
  });

  test('has each tab and dialog fit a phone, and pass axe', async () => {
    const account = await customer('whole');
    ok(await account.call('PUT', '/profile', { body: { name: 'W'.repeat(80) } }), 204);
    ok(await account.use('calls', 1200));
    ok(await account.call('PUT', '/budgets/calls', { body: { amount: 50 } }), 204);
    ok(await account.call('POST', '/grants', { body: { entitlementType: 'sso' } }), 201);
    ok(await account.addLicense(licenseBody(service.now(), { entitlements: { seats: 3 } })), 201);
    const page = await account.open('', { viewport: PHONE });
    for (const [tab, text, dialogs] of [
      [
        'Overview',
        '1,200 of 1,000 included',
        [
          'Edit details',
          'Change solo',
          'Take an add-on',
          'End solo',
          'Set budget for calls',
          'Remove budget for calls',
        ],
      ],
      ['Usage', /1,200 used from .* 2040/, []],
      ['Invoices', 'calls at 0.1 each', ['Give a credit', 'Void: invoice 1']],
      ['Grants', 'No end date', ['Give a grant', 'Remove the grant of 1 sso']],
      ['Licences', 'On Premises', []],
      ['Events', 'Grant added', []],
    ]) {
      await page.getByRole('tab', { name: tab }).press('Enter');
      await sees(page, text);
      await expectAccessible(page);
      await expectNoSidewaysScroll(page);
      for (const name of dialogs) {
        await (await openDialog(page, name)).getByText('Working it out').waitFor({ state: 'hidden' });
        await expectAccessible(page);
        await page.keyboard.press('Escape');
      }
    }
  });
});
