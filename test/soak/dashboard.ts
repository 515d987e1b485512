// What happens at Stripe without the service: refunds and credit notes in the Dashboard, disputes, and refunds that fail.
import { readInvoices } from './invoices.ts';
import { pick } from './random.ts';

/** Each invoice suffers one of them at most. After two, the service may only be able to ask the vendor. */
export function dashboardOf({ client, biller: { standIn } }, ledger) {
  const refundsOf = (theirs) =>
    standIn.all('refund').filter(({ payment_intent }) => payment_intent === theirs.paymentIntent);
  const isLeft = (theirs) => refundsOf(theirs).reduce((left, { amount }) => left - amount, theirs.amount_paid) >= 100;
  // One that has collected a tiny earlier invoice too is disputed with it.
  const isCharged = (theirs) => theirs.charges > 0 && theirs.starting_balance === 0;
  const ACTS = {
    refund: [(theirs) => isCharged(theirs) && isLeft(theirs), ({ id }) => standIn.refund(id, 100)],
    dispute: [(theirs) => isCharged(theirs) && isLeft(theirs), ({ id }) => standIn.dispute(id, 'lost')],
    bounce: [(theirs) => refundsOf(theirs).length > 0, (theirs) => standIn.failRefund(refundsOf(theirs)[0].id)],
    credit: [(theirs) => theirs.status === 'open', ({ id }) => standIn.credit(id, 100)],
  };

  /** False if no invoice suits it. */
  return async (name, isWanted, random) => {
    const [suits, act] = ACTS[name];
    const invoices = (await readInvoices(client.account(ledger.id))).filter(isWanted);
    const all = standIn.invoices().filter(({ status }) => status !== 'draft');
    const suitable = invoices.flatMap((ours) =>
      all.filter(
        (theirs) => theirs.metadata.grantbook_invoice === ours.id && !ledger.atStripe.has(ours.id) && suits(theirs),
      ),
    );
    const theirs = pick(random, suitable);
    if (!theirs) return false;
    act(theirs);
    ledger.atStripe.set(theirs.metadata.grantbook_invoice, name);
    return true;
  };
}

export function dashboardActions(context) {
  const { random } = context;
  // A lost dispute ends a plan, and a refund takes a grant back. The script has those, and knows what must follow.
  const isOneOff = ({ subscriptionID, lines }) => !subscriptionID && !lines[0].entitlementType;
  const isWanted = { refund: (one) => one.subscriptionID || isOneOff(one), dispute: isOneOff, bounce: () => true };
  return {
    atStripe(ledger) {
      const name = pick(random, Object.keys(isWanted));
      return dashboardOf(context, ledger)(name, isWanted[name], random);
    },
  };
}
