import { RemovalPolicy } from 'aws-cdk-lib';
import type { RestApi } from 'aws-cdk-lib/aws-apigateway';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { authorizer, OPERATIONS } from '../../shared/api/functions.ts';
import type { AuthSettings } from '../../shared/auth/settings.ts';
import { resolveConfig } from '../config/load.ts';
import type { ConfigInput } from '../config/schema.ts';
import { Functions } from './functions.ts';
import { Identity } from './identity.ts';
import { createRestApi } from './rest-api.ts';
import { createTable } from './table.ts';

export interface GrantbookProps {
  /** The same keys as the configuration file. */
  readonly config?: ConfigInput;
}

/** The whole service. */
export class Grantbook extends Construct {
  readonly api: RestApi;
  readonly url: string;
  readonly table: ITable;
  /** The Cognito pool and its clients. Absent when the configuration names an issuer. */
  readonly identity?: Identity;

  constructor(scope: Construct, id: string, props: GrantbookProps = {}) {
    super(scope, id);
    const config = resolveConfig(props.config ?? {});
    this.table = createTable(this);

    let auth: AuthSettings;
    if (config.issuer) {
      const { url, ...rest } = config.issuer;
      auth = { issuer: url, ...rest };
    } else {
      this.identity = new Identity(this, 'Identity');
      auth = this.identity.settings;
    }

    const logGroup = new LogGroup(this, 'Logs', {
      retention: RetentionDays.THREE_MONTHS,
      removalPolicy: RemovalPolicy.RETAIN,
    });
    const functions = new Functions(this, 'Functions', { config, auth, table: this.table, logGroup });
    const routes = new Map(OPERATIONS.map((operation) => [operation, functions.add(operation)]));
    this.api = createRestApi(this, { routes, authorizer: functions.add(authorizer) });
    this.url = this.api.url;
  }
}
