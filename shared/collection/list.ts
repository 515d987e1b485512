import type { CollectionQuery } from '../api/schemas/collection.ts';
import type { Listing } from './listing.ts';
import { type Collection, parseListRequest } from './request.ts';
import { select } from './select.ts';
import { encodeToken } from './token.ts';

/** Serves one page of a collection as JSON text. The collection is opened only once the query is known to be sound. */
export async function listPage(
  collection: Collection,
  { account, query }: { account: string; query: CollectionQuery },
  open: () => Listing<unknown> | Promise<Listing<unknown>>,
): Promise<{ json: string }> {
  const request = parseListRequest(collection, account, query);
  const { rows, next, count } = await select(await open(), request);
  const metadata = { continue: next && encodeToken(request.scope, next), count: request.count ? count : undefined };
  const items = rows.map(({ json }) => json).join(',');
  return {
    json: `{"type":"${collection.type}","version":"${collection.version}","items":[${items}],"metadata":${JSON.stringify(metadata)}}`,
  };
}
