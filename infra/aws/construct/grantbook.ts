import { RemovalPolicy, Token } from 'aws-cdk-lib';
import type { RestApi } from 'aws-cdk-lib/aws-apigateway';
import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { EventBus, type IEventBus } from 'aws-cdk-lib/aws-events';
import { type ILogGroup, LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { ARecord, RecordTarget } from 'aws-cdk-lib/aws-route53';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { marketplaceEvents, OPERATIONS, worker as workerFunction } from '../../../shared/api/functions.ts';
import { receiveStripeEvent } from '../../../shared/api/payments.ts';
import type { AuthSettings } from '../../../shared/auth/settings.ts';
import type { Config } from '../../../shared/domain/catalogue/config.ts';
import { resolveConfig } from '../../config/load.ts';
import { UserError } from '../../input/user-error.ts';
import { Background } from './background.ts';
import { reservationsOf } from './concurrency.ts';
import { staffOfIssuer, WebConsole } from './console.ts';
import { Functions } from './functions.ts';
import { createHttpApi } from './http-api.ts';
import { Identity } from './identity.ts';
import { MarketplaceEvents } from './marketplace-events.ts';
import { Monitoring } from './monitoring.ts';
import type { GrantbookProps } from './props.ts';
import { createRestApi } from './rest-api.ts';
import { createStripeSecrets, type StripeSecrets } from './secrets.ts';
import { createTable } from './table.ts';

const GATEWAYS = { rest: createRestApi, http: createHttpApi };

function checkedConfig({ config = {}, gateway = 'rest', corsOrigins = [], console = false }: GrantbookProps): Config {
  if (!['boolean', 'object'].includes(typeof console)) throw new UserError('console must be true, false or { domain }');
  if (!Object.hasOwn(GATEWAYS, gateway)) throw new UserError('gateway must be "rest" or "http"');
  const odd = corsOrigins.find(
    (origin) => origin !== '*' && !Token.isUnresolved(origin) && !/^https?:\/\/[\w.:[\]-]+$/.test(origin),
  );
  if (odd !== undefined) throw new UserError(`corsOrigins: "${odd}" is not an origin such as https://app.example.com`);
  if (Token.isUnresolved(JSON.stringify(config)))
    throw new UserError('config is deployed as a file, so it cannot hold values that are known only at deployment');
  return resolveConfig(config);
}

/** The whole service. Its id, and those above it, are part of the table's logical id: changing one replaces the table. */
export class Grantbook extends Construct {
  readonly api: RestApi | HttpApi;
  /** With a trailing slash, and the custom domain if there is one. */
  readonly url: string;
  readonly table: ITable;
  /** Gets every event, with source `grantbook` and the event's name as its detail type. */
  readonly bus: IEventBus;
  /** The Cognito pool and its clients. Absent when the configuration names an issuer. */
  readonly identity?: Identity;
  readonly console?: WebConsole;
  /** Where every function logs. */
  readonly logGroup: ILogGroup;
  readonly webhookSecret?: ISecret;
  readonly zuoraSecret?: ISecret;
  readonly stripeSecrets?: StripeSecrets;
  /** Where Stripe is to send its events. */
  readonly stripeWebhookUrl?: string;

  constructor(scope: Construct, id: string, props: GrantbookProps = {}) {
    super(scope, id);
    const config = checkedConfig(props);
    const reservations = reservationsOf(props.reservedConcurrency);
    const { domain, corsOrigins, logRetention: retention = RetentionDays.THREE_MONTHS } = props;
    const table = props.table ?? createTable(this);
    const bus = new EventBus(this, 'Bus');

    let auth: AuthSettings;
    if (config.issuer) {
      const { url, ...rest } = config.issuer;
      auth = { issuer: url, ...rest };
    } else {
      this.identity = new Identity(this, 'Identity', props.sesMail);
      auth = this.identity.settings;
    }

    const logs = (name: string): LogGroup =>
      new LogGroup(this, name, { retention, removalPolicy: RemovalPolicy.RETAIN });
    const logGroup = logs('Logs');
    if (props.console) {
      const options = props.console === true ? {} : props.console;
      this.console = new WebConsole(this, 'Console', {
        ...options,
        staff: config.staff,
        sesMail: props.sesMail,
        logGroup,
      });
    }
    auth = { ...auth, staff: config.staff ? staffOfIssuer(config.staff).settings : this.console?.staff };
    if (props.sesMail && !this.identity && !this.console?.staffPool)
      throw new UserError('sesMail is for the Cognito pool, and with an issuer there is none');

    this.stripeSecrets = config.stripe && createStripeSecrets(this);
    const functions = new Functions(this, 'Functions', {
      config,
      auth,
      table,
      bus,
      corsOrigins,
      logGroup,
      reservations,
      stripeSecrets: this.stripeSecrets,
    });
    const routes = new Map(OPERATIONS.map((operation) => [operation, functions.addOperation(operation)]));
    const gateway = GATEWAYS[props.gateway ?? 'rest'](this, {
      ...props,
      routes,
      functions,
      auth,
      accessLogs: logs('AccessLogs'),
    });
    this.console?.forwardApiTo(gateway.endpoint);
    if (domain?.hostedZone && gateway.aliasTarget) {
      new ARecord(this, 'Alias', {
        zone: domain.hostedZone,
        recordName: domain.domainName,
        target: RecordTarget.fromAlias(gateway.aliasTarget),
      });
    }

    const worker = functions.add(workerFunction);
    const background = new Background(this, 'Background', { config, table, bus, worker });
    const marketplace =
      config.awsMarketplace && new MarketplaceEvents(this, 'Marketplace', functions.add(marketplaceEvents));
    new Monitoring(this, 'Monitoring', {
      gateway: gateway.metrics,
      table,
      deadLetterQueue: marketplace?.deadLetters,
      hasStripe: config.stripe !== undefined,
      topic: props.alarmTopic,
    });

    this.api = gateway.api;
    this.url = domain ? `https://${domain.domainName}/` : gateway.url;
    this.stripeWebhookUrl = config.stripe && this.url + receiveStripeEvent.path.slice(1);
    this.table = table;
    this.bus = bus;
    this.logGroup = logGroup;
    this.webhookSecret = background.webhookSecret;
    this.zuoraSecret = background.zuoraSecret;
  }
}
