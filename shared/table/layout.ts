/** The table's physical shape. Changing a key here would replace the table or its index. */
export const TABLE_LAYOUT = {
  partitionKey: 'pk',
  sortKey: 'sk',
  /** In epoch seconds. */
  timeToLive: 'expiresAt',
  /** Sparse: holds only jobs, invoices, and the charges that have no biller. Projects every attribute. */
  index: { name: 'queue', partitionKey: 'queue', sortKey: 'position' },
} as const;

/** Stored on every item. Each earlier format is read too. */
export const FORMAT_VERSION = 3;
