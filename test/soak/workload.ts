import { onPlan } from '../support/catalogue.ts';
import { dashboardActions } from './dashboard.ts';
import { invoiceActions } from './invoices.ts';
import { newLedger } from './ledger.ts';
import { LICENSED } from './price-list.ts';
import { pick } from './random.ts';
import { shoppingActions, takePlan } from './shopping.ts';
import { addLicense, sourceActions, subscribe } from './sources.ts';
import { usageActions } from './usage.ts';

const deckOf = (shares) => Object.entries(shares).flatMap(([name, share]) => Array(share).fill(name));

const TRAFFIC = deckOf({ check: 62, use: 30, refund: 4, list: 3, batch: 1 });
const SOURCES = deckOf({ create: 3, modify: 3, cancel: 2, remove: 1, license: 1, unlicense: 2, grant: 2, ungrant: 1 });
const SHOPPING = deckOf({ changePlan: 7, changeAddOn: 2, bill: 2, close: 3, payBack: 2, atStripe: 2 });

/** Of every so many requests, the first few all go to one meter. */
const CROWD = { every: 250, size: 15 };

/** The crowd asks for more than this, so it meets the limit. */
export const tokensFor = (requests) => Math.ceil((requests * CROWD.size) / CROWD.every);

/** Where there are invoices, every other account is a shopper. Of those, some have a bad card and some none. */
export function newLedgers({ accounts, hasInvoices, tokens }) {
  return Array.from({ length: accounts }, (_, index) => {
    const card = index % 8 === 5 ? undefined : index % 8 === 3 ? 'declines' : 'succeeds';
    return newLedger(`soak-${index}`, { isShopper: hasInvoices && index % 2 === 1, card, tokens });
  });
}

export async function openAccount(api, ledger, now) {
  await addLicense(api, ledger, now, LICENSED);
  if (ledger.isShopper) await takePlan(api, ledger, 'solo', { when: 'now' });
  else await subscribe(api, ledger, onPlan('metered'));
}

/** One client, as a function that makes the request with a given index. */
export function newClient(context) {
  const { client, ledgers, random, requests, hasInvoices } = context;
  const actions = {
    ...usageActions(context),
    ...sourceActions(context),
    ...shoppingActions(context),
    ...invoiceActions(context),
    ...dashboardActions(context),
  };
  const changes = [...SOURCES, ...(hasInvoices ? SHOPPING : [])];
  // A short run has more than its share of the rarer requests, so that it meets every kind.
  const changeShare = Math.min(0.2, Math.max(0.02, 400 / requests));
  const choose = (index) => {
    if (index % CROWD.every < CROWD.size) return 'crowd';
    return pick(random, random() < changeShare ? changes : TRAFFIC);
  };
  return async (index) => {
    const [name, ledger] = [choose(index), pick(random, ledgers)];
    await context.findings.check(`request ${index} (${name})`, () => actions[name](ledger, client.account(ledger.id)));
  };
}
