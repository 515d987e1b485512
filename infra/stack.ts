import { CfnOutput, Stack } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { Grantbook, type GrantbookProps } from './construct/grantbook.ts';

/** What `cdk deploy` deploys from a checkout. The ids here are part of the table's logical id. */
export class GrantbookStack extends Stack {
  constructor(scope: Construct, props: GrantbookProps) {
    super(scope, 'Grantbook');
    const { url, table, bus, identity, webhookSecret, zuoraSecret } = new Grantbook(this, 'Service', props);
    const outputs = {
      Url: url,
      TableName: table.tableName,
      BusName: bus.eventBusName,
      WebhookSecretArn: webhookSecret?.secretArn,
      ZuoraSecretArn: zuoraSecret?.secretArn,
      UserPoolId: identity?.userPool.userPoolId,
      UserClientId: identity?.userClient.userPoolClientId,
      ServiceClientId: identity?.serviceClient.userPoolClientId,
      TokenUrl: identity?.tokenUrl,
    };
    for (const [name, value] of Object.entries(outputs)) if (value) new CfnOutput(this, name, { value });
  }
}
