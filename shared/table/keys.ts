// Every key in the table. docs/table.md says what each item holds and how it is read.
// Account ids and entitlement types cannot hold `#`, so no prefix here can match another's items.

export interface Key {
  pk: string;
  sk: string;
}

/** The items whose sort key starts with `sk`. */
export type Prefix = Key;

export function accountPartition(account: string): string {
  return `ACCOUNT#${account}`;
}

export function purchasePartition(recordId: string): string {
  return `PURCHASE#${recordId}`;
}

export function migrationPartition(name: string): string {
  return `MIGRATION#${name}`;
}

/** What concerns the deployment's Stripe account as a whole. */
export const STRIPE_PARTITION = 'STRIPE';

/** Begins a ticket's id. It sorts after every shelf's, so usage can read a meter with its line, and a check without. */
export const LINE = '|';

const inAccount = (account: string, sk: string): Key => ({ pk: accountPartition(account), sk });
const inPurchase = (recordId: string, sk: string): Key => ({ pk: purchasePartition(recordId), sk });

/** Where the last argument is optional, leaving it out gives the prefix of all such items. */
export const keys = {
  account: (account: string): Key => inAccount(account, 'ACCOUNT'),
  profile: (account: string): Key => inAccount(account, 'PROFILE'),
  subscription: (account: string, id = ''): Key => inAccount(account, `SUBSCRIPTION#${id}`),
  license: (account: string, id = ''): Key => inAccount(account, `LICENSE#${id}`),
  meters: (account: string): Prefix => inAccount(account, 'METER#'),
  /** Also the prefix of the meter's shelves. */
  meter: (account: string, type: string): Key => inAccount(account, `METER#${type}#`),
  shelf: (account: string, type: string, id: string): Key => inAccount(account, `METER#${type}#${id}`),
  ticket: (account: string, type: string, id = ''): Key => inAccount(account, `METER#${type}#${LINE}${id}`),
  usageDay: (account: string, type: string, day?: number): Key =>
    inAccount(account, `DAY#${type}#${day === undefined ? '' : jobPosition(day)}`),
  answer: (account: string, ticketId: string): Key => inAccount(account, `ANSWER#${ticketId}`),
  event: (account: string, id = ''): Key => inAccount(account, `EVENT#${id}`),
  charge: (account: string, id = ''): Key => inAccount(account, `CHARGE#${id}`),
  grant: (account: string, id = ''): Key => inAccount(account, `GRANT#${id}`),
  bills: (account: string, first?: { at: number; subscriptionId: string; number: number }): Key =>
    inAccount(
      account,
      `BILL#${first ? [jobPosition(first.at), first.subscriptionId, jobPosition(first.number)].join('#') : ''}`,
    ),
  statement: (account: string, name?: { subscriptionId: string; run: number; monthUntil: number }): Key =>
    inAccount(account, `SHEET#${name ? [name.subscriptionId, name.run, name.monthUntil].join('#') : ''}`),
  invoice: (account: string, id = ''): Key => inAccount(account, `INVOICE#${id}`),
  entry: (account: string, subscriptionId: string, bill?: { at: number; number: number }): Key =>
    inAccount(account, `ENTRY#${subscriptionId}#${bill ? `${jobPosition(bill.at)}#${bill.number}` : ''}`),
  months: (account: string, subscriptionId = ''): Key => inAccount(account, `MONTHS#${subscriptionId}`),
  invoiceBook: (account: string): Key => inAccount(account, 'BOOK'),
  receipt: (account: string, keyDigest: string): Key => inAccount(account, `RECEIPT#${keyDigest}`),
  payer: (account: string): Key => inAccount(account, 'PAYER'),
  checkout: (account: string, id = ''): Key => inAccount(account, `CHECKOUT#${id}`),
  uncollected: (account: string, invoiceId = ''): Key => inAccount(account, `UNCOLLECTED#${invoiceId}`),
  directoryEntry: (account: string): Key => inAccount(account, 'DIRECTORY'),
  tallied: (account: string, invoiceId: string): Key => inAccount(account, `TALLIED#${invoiceId}`),
  zuoraAccount: (account: string): Key => inAccount(account, 'ZUORA'),
  zuoraLink: (account: string, subscriptionId = ''): Key => inAccount(account, `ZUORA#${subscriptionId}`),
  zuoraOutbox: (account: string, subscriptionId: string, chargeId = ''): Key =>
    inAccount(account, `OUTBOX#${subscriptionId}#${chargeId}`),

  batch: (keyDigest: string): Key => ({ pk: `BATCH#${keyDigest}`, sk: 'BATCH' }),
  serial: (serialDigest: string): Key => ({ pk: `SERIAL#${serialDigest}`, sk: 'SERIAL' }),
  stripe: (sk: 'MODE' | 'PACE' | 'RETURNS'): Key => ({ pk: STRIPE_PARTITION, sk }),
  stripeCustomer: (id: string): Key => ({ pk: `CUSTOMER#${id}`, sk: 'CUSTOMER' }),

  listed: (list: string, position = ''): Key => ({ pk: `DIRECTORY#${list}`, sk: `AT#${position}` }),
  migration: (name: string): Key => ({ pk: migrationPartition(name), sk: 'PROGRESS' }),
  totals: (shard = ''): Key => ({ pk: 'TOTALS', sk: `SHARD#${shard}` }),

  marketplaceRecord: (recordId: string): Key => inPurchase(recordId, 'RECORD'),
  member: (recordId: string, account = ''): Key => inPurchase(recordId, `MEMBER#${account}`),
  awsPurchase: (recordId: string): Key => inPurchase(recordId, 'AWS'),
  awsLedger: (recordId: string): Key => inPurchase(recordId, 'LEDGER'),
  awsOutbox: (recordId: string, chargeId = ''): Key => inPurchase(recordId, `OUTBOX#${chargeId}`),
  awsAgreement: (agreementId: string): Key => ({ pk: `AGREEMENT#${agreementId}`, sk: 'AGREEMENT' }),
  awsBuyer: (buyer: string): Key => ({ pk: `BUYER#${buyer}`, sk: 'BUYER' }),

  job: (partition: string, kind: string, subject = ''): Key => ({ pk: partition, sk: `JOB#${kind}#${subject}` }),
};

/** The index's partitions. More job shards may be added later, but none taken away. */
export const JOB_QUEUES = ['JOBS#0', 'JOBS#1', 'JOBS#2', 'JOBS#3'] as const;
/** Apart, so that a backlog for a webhook that hangs cannot crowd out billing. */
export const DELIVERY_QUEUES = ['DELIVERIES#0', 'DELIVERIES#1'] as const;
export const INVOICE_QUEUE = 'INVOICE';

/** Sharded, since most invoices are issued in the same few minutes. More shards may be added, but none taken away. */
export function invoiceQueues(state: string): string[] {
  return [0, 1, 2, 3].map((shard) => `INVOICES#${state}#${shard}`);
}

export function jobPosition(dueAt: number): string {
  return String(Math.max(0, dueAt)).padStart(16, '0');
}
