import type { Charge } from '../../domain/rating/charge.ts';
import type { Job } from '../../table/jobs.ts';
import { type Key, keys } from '../../table/keys.ts';

/**
 * An outside service that bills. A closed charge goes into its outbox, and its job is woken, in the transaction that
 * closes the charge. The job's handler sends what is in the outbox, and confirms each charge with `confirmCharge`.
 */
export interface Biller {
  outbox(account: string, charge: Charge): Key;
  job(account: string, charge: Charge): Job;
}

/** What an outbox item holds at the least. */
export interface OutboxEntry {
  account: string;
  chargeId: string;
}

const zuora: Biller = {
  outbox: (account, { view }) => keys.zuoraOutbox(account, view.subscriptionID, view.id),
  job: (account, { view }) => ({ kind: 'zuora', owner: account, subject: view.subscriptionID }),
};

const purchaseOf = ({ route }: Charge): string => route.slice('aws:'.length);

const aws: Biller = {
  outbox: (_, charge) => keys.awsOutbox(purchaseOf(charge), charge.view.id),
  job: (_, charge) => ({ kind: 'report', owner: purchaseOf(charge) }),
};

/** Undefined for a charge that the vendor invoices, or that is on one of our invoices. */
export function billerFor({ biller = 'vendor' }: Charge): Biller | undefined {
  return { zuora, aws, vendor: undefined, invoice: undefined }[biller];
}
