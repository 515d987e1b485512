// What a vendor does about invoices: one-offs, marks, voids and refunds.
import assert from 'node:assert/strict';
import { whole } from './audit-account.ts';
import { cents } from './audit-invoices.ts';
import { refusal } from './ledger.ts';
import { pick } from './random.ts';

/** In cents. Stripe closes a smaller invoice as paid by itself. */
const LEAST_CHARGE = 50;

export const readInvoices = (api) => whole(api, 'listInvoices');

export async function billOnce(api, ledger, amount) {
  const invoice = await api.createInvoice({ amount, description: 'Once' });
  ledger.oneOffs.push(amount);
  return invoice;
}

export async function mark(api, ledger, { id }, state) {
  await api.markInvoice(id, state);
  ledger.marks.set(id, state);
}

/** Without an amount, all that is left. */
export async function refund({ client, now }, ledger, { id }, amount, options) {
  const began = now();
  const answer = await client.account(ledger.id).refundInvoice(id, { amount }, options);
  const [paidBack, at] = [-cents(answer.total), Date.parse(answer.issuedTimestamp)];
  ledger.refunds.push({ id: answer.id, of: id, cents: paidBack });
  assert.ok(paidBack > 0 && (!amount || paidBack === cents(amount)), `${amount} was asked, and ${answer.total} given`);
  assert.ok(began <= at && at <= now(), `a refund is dated ${answer.issuedTimestamp}`);
  return answer;
}

export function invoiceActions(context) {
  const { client, ledgers, random } = context;
  // With a good card, Stripe may have collected what is still open here. A void of that is left to a person.
  const debtors = ledgers.filter(({ card }) => card !== 'succeeds');
  const anyMark = () => pick(random, ['paid', 'void']);

  /** To give back a further invoice is a gift, which no law bounds. The script has the grant's. */
  async function anyInvoice(api, test) {
    const isGrant = ({ subscriptionID, lines }) => !subscriptionID && lines[0].entitlementType;
    const invoices = (await readInvoices(api)).filter((one) => !one.correctionOf && !isGrant(one));
    return pick(random, invoices.filter(test));
  }

  async function bill(ledger, api) {
    const invoice = await billOnce(api, ledger, pick(random, [-15, 0.3, 12.34, 50]));
    // This races with Stripe's charge.
    if (invoice.state === 'open' && random() < 0.5) await mark(api, ledger, invoice, anyMark()).catch(refusal(409));
  }

  async function close() {
    const ledger = pick(random, debtors);
    const api = client.account(ledger.id);
    const invoice = await anyInvoice(api, (one) => one.state === 'open' && cents(one.amountDue) >= LEAST_CHARGE);
    if (invoice) await mark(api, ledger, invoice, anyMark()).catch(refusal(409));
  }

  async function payBack(ledger, api) {
    const leftOf = ({ amountPaid, amountRefunded }) => cents(amountPaid) - cents(amountRefunded);
    const invoice = await anyInvoice(api, (one) => leftOf(one) > 0);
    if (!invoice) return;
    const amount = pick(random, [undefined, 0.1, 5, 30]);
    await refund(context, ledger, invoice, amount).catch(async (error) => {
      refusal(409)(error);
      // What is left only falls, so it is too little still.
      const left = leftOf(await api.getInvoice(invoice.id));
      assert.ok(left < cents(amount ?? 0.01), `a refund of ${amount ?? 'all'} was refused with ${left} cents left`);
    });
  }

  return { bill, close, payBack };
}
