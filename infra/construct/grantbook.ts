import { RemovalPolicy } from 'aws-cdk-lib';
import type { RestApi } from 'aws-cdk-lib/aws-apigateway';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { EventBus, type IEventBus } from 'aws-cdk-lib/aws-events';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { authorizer, marketplaceEvents, OPERATIONS, worker } from '../../shared/api/functions.ts';
import type { AuthSettings } from '../../shared/auth/settings.ts';
import { resolveConfig } from '../config/load.ts';
import type { ConfigInput } from '../config/schema.ts';
import { Background } from './background.ts';
import { Functions } from './functions.ts';
import { Identity } from './identity.ts';
import { MarketplaceEvents } from './marketplace-events.ts';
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
  /** Gets every event, with source `grantbook` and the event's name as its detail type. */
  readonly bus: IEventBus;
  readonly webhookSecret?: ISecret;
  readonly zuoraSecret?: ISecret;
  /** The Cognito pool and its clients. Absent when the configuration names an issuer. */
  readonly identity?: Identity;

  constructor(scope: Construct, id: string, props: GrantbookProps = {}) {
    super(scope, id);
    const config = resolveConfig(props.config ?? {});
    this.table = createTable(this);
    this.bus = new EventBus(this, 'Bus');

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
    const functions = new Functions(this, 'Functions', { config, auth, table: this.table, bus: this.bus, logGroup });
    const routes = new Map(OPERATIONS.map((operation) => [operation, functions.add(operation)]));
    this.api = createRestApi(this, { routes, authorizer: functions.add(authorizer) });
    this.url = this.api.url;

    const background = new Background(this, 'Background', {
      config,
      table: this.table,
      bus: this.bus,
      worker: functions.add(worker),
    });
    this.webhookSecret = background.webhookSecret;
    this.zuoraSecret = background.zuoraSecret;
    if (config.awsMarketplace) new MarketplaceEvents(this, 'Marketplace', functions.add(marketplaceEvents));
  }
}
