import * as z from 'zod/mini';

export const MAX_PAGE_SIZE = 1000;

/** The collection layer reads the values, since they depend on each other and on the resource's fields. */
function parameter(description: string): z.ZodMiniOptional<z.ZodMiniString<string>> {
  return z.optional(z.string()).register(z.globalRegistry, { description });
}

export const pageQuery = z.object({
  limit: parameter(`The page size, at most ${MAX_PAGE_SIZE}.`),
  continue: parameter('`metadata.continue` of the page before.'),
});

export const collectionQuery = z.extend(pageQuery, {
  filter: z.optional(z.array(z.string())).register(z.globalRegistry, {
    description: "`field op 'value'`, with eq, lt, gt, lte, gte or in. Conditions joined by commas must all hold.",
  }),
  orderBy: parameter('`field`, `field asc` or `field desc`.'),
  include: parameter('Fields joined by commas. Each item becomes an array of their values.'),
  skip: parameter('How many items to pass over.'),
  count: parameter('`true` adds `metadata.count`.'),
});

export type CollectionQuery = z.output<typeof collectionQuery>;

export interface Page<Item> {
  type: string;
  version: string;
  /** With `include`, each item is an array of values instead. */
  items: Item[];
  metadata: { continue?: string; count?: number };
}

export function pageOf<Item extends z.ZodMiniType>(item: Item): z.ZodMiniType<Page<z.output<Item> | unknown[]>> {
  return z.strictObject({
    type: z.string(),
    version: z.string(),
    items: z.array(z.union([item, z.array(z.unknown())])),
    metadata: z.strictObject({ continue: z.optional(z.string()), count: z.optional(z.int()) }),
  });
}
