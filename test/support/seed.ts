import { randomUUID } from 'node:crypto';
import { BatchWriteCommand, GetCommand } from '@aws-sdk/lib-dynamodb';
import { keys } from '../../shared/table/keys.ts';

export async function putItems({ documents, tableName }, items) {
  for (let start = 0; start < items.length; start += 25) {
    const requests = items.slice(start, start + 25).map((Item) => ({ PutRequest: { Item } }));
    await documents.send(new BatchWriteCommand({ RequestItems: { [tableName]: requests } }));
  }
}

export async function readItem({ documents, tableName }, Key) {
  return (await documents.send(new GetCommand({ TableName: tableName, Key }))).Item;
}

/** Fills an account far faster than the API could: with copies of one ended subscription that the API made. */
export async function addEndedSubscriptions(service, account, count, fields = {}) {
  const original = await account.create({ terms: 'trial', ...fields });
  await account.cancel(original);
  const item = await readItem(service, keys.subscription(account.id, original.id));
  const copies = Array.from({ length: count - 1 }, () =>
    JSON.parse(JSON.stringify(item).replaceAll(original.id, randomUUID())),
  );
  await putItems(service, copies);
  return original;
}
