// The yardstick for cold starts: one read, in a function written and built the usual way.
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, GetCommand } from '@aws-sdk/lib-dynamodb';
import middy from '@middy/core';
import { z } from 'zod';

const client = DynamoDBDocumentClient.from(new DynamoDBClient({}));
const parameters = z.object({ account_id: z.string(), entitlementType: z.string() });

export const handler = middy(async ({ pathParameters }) => {
  const { account_id, entitlementType } = parameters.parse(pathParameters);
  const Key = { pk: `ACCOUNT#${account_id}`, sk: `METER#${entitlementType}#` };
  const { Item } = await client.send(
    new GetCommand({ TableName: process.env.GRANTBOOK_TABLE, Key, ConsistentRead: true }),
  );
  return { statusCode: Item ? 200 : 404, body: JSON.stringify(Item) };
});
