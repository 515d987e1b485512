import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import { clientSettings } from '../runtime/aws.ts';
import { once } from '../runtime/environment.ts';

export const documentClient: () => DynamoDBDocumentClient = once(() =>
  DynamoDBDocumentClient.from(
    new DynamoDBClient({
      ...clientSettings('AWS_ENDPOINT_URL_DYNAMODB'),
      accountIdEndpointMode: 'disabled',
      endpointDiscoveryEnabled: false,
      // `Table` retries instead: it must know whether an earlier attempt may have been applied.
      maxAttempts: 1,
    }),
    { marshallOptions: { removeUndefinedValues: true } },
  ),
);
