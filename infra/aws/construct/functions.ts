import { join } from 'node:path';
import { Duration, Stack, Stage } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { IEventBus } from 'aws-cdk-lib/aws-events';
import { PolicyDocument, PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, type CfnFunction, Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import type { ILogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { DEFAULT_TIMEOUT_SECONDS, type FunctionDeclaration, type Operation } from '../../../shared/api/operation.ts';
import type { AuthSettings } from '../../../shared/auth/settings.ts';
import type { Config } from '../../../shared/domain/catalogue/config.ts';
import type { Variable } from '../../../shared/runtime/environment.ts';
import { TABLE_LAYOUT } from '../../../shared/table/layout.ts';
import { HANDLER, stageFunction } from '../../package/bundles.ts';
import { acknowledge } from './acknowledge.ts';
import { mayReserve } from './concurrency.ts';
import { OperationsStack, type RouteTarget } from './operations-stack.ts';
import type { StripeSecrets } from './secrets.ts';

/** More than the functions need, because Lambda gives CPU in proportion. */
export const MEMORY_MB = 512;

const STRIPE_VARIABLES = { key: 'STRIPE_SECRET_KEY_ARN', webhook: 'STRIPE_WEBHOOK_SECRET_ARN' } as const;

export interface FunctionsProps {
  config: Config;
  auth: AuthSettings;
  table: ITable;
  bus: IEventBus;
  corsOrigins?: readonly string[];
  logGroup: ILogGroup;
  /** Reserved concurrency, by function name. */
  reservations: ReadonlyMap<string, number>;
  stripeSecrets?: StripeSecrets;
}

/** A stack's place for functions, and the values that may be the owner's, as that stack refers to them. */
interface Home {
  scope: Construct;
  tableName: string;
  tableArn: string;
  corsOrigins: string;
}

function constructIdOf({ name }: FunctionDeclaration): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** Makes each function from its declaration, with a role of its own. */
export class Functions extends Construct {
  private readonly props: FunctionsProps;
  private readonly operations: OperationsStack;
  private readonly inParent: Home;
  private readonly inNested: Home;

  constructor(scope: Construct, id: string, props: FunctionsProps) {
    super(scope, id);
    this.props = props;
    // `sam local` finds the code and the nested template through this metadata, which a bare `app.synth()` leaves out.
    this.node.setContext('aws:cdk:enable-asset-metadata', true);
    acknowledge(this, { L1: 'The runtime is the one that the bundles are tested and measured on.' });

    const { tableName, tableArn } = props.table;
    const corsOrigins = props.corsOrigins?.join(' ') ?? '';
    this.operations = new OperationsStack(this, 'Operations');
    this.inParent = { scope: this, tableName, tableArn, corsOrigins };
    this.inNested = {
      scope: this.operations,
      tableName: this.operations.fromParent('TableName', tableName),
      tableArn: this.operations.fromParent('TableArn', tableArn),
      corsOrigins: this.operations.fromParent('CorsOrigins', corsOrigins),
    };
  }

  /** Makes a function in the construct's own stack. */
  add(declaration: FunctionDeclaration): LambdaFunction {
    const lambda = this.create(declaration, this.inParent);
    // Most of a deploy's calls to Lambda are the nested stack's. If one fails, no new worker has migrated anything yet.
    this.operations.precede(lambda.node.defaultChild as CfnFunction);
    return lambda;
  }

  /** Makes an operation's function, in the nested stack unless it may have a reservation. */
  addOperation(operation: Operation): RouteTarget {
    // A function that moves is made before the old one is deleted, so its reservation would be held twice.
    if (mayReserve(operation)) return { handler: this.add(operation) };
    const functionName = this.operations.functionNameOf(constructIdOf(operation));
    return this.operations.targetOf(this.create(operation, this.inNested, functionName));
  }

  private create(declaration: FunctionDeclaration, home: Home, functionName?: string): LambdaFunction {
    const { config, auth, bus, logGroup, reservations } = this.props;
    const { scope, tableName, corsOrigins } = home;
    const id = constructIdOf(declaration);
    const folder = join(Stage.of(this)?.assetOutdir ?? 'cdk.out', '.grantbook', this.node.addr, declaration.name);
    const environment: Partial<Record<Variable, string>> = {
      GRANTBOOK_TABLE: tableName,
      GRANTBOOK_AUTH: Stack.of(scope).toJsonString(auth),
      GRANTBOOK_EVENT_BUS: bus.eventBusName,
      ...(corsOrigins && { GRANTBOOK_CORS_ORIGINS: corsOrigins }),
      ...Object.fromEntries(this.secretsOf(declaration)),
      // Empty on AWS. They are declared because `sam local` overrides only declared variables.
      AWS_ENDPOINT_URL_DYNAMODB: '',
      ...(declaration.marketplaceActions && {
        AWS_ENDPOINT_URL_MARKETPLACE_METERING: '',
        AWS_ENDPOINT_URL_MARKETPLACE_AGREEMENT: '',
        AWS_ENDPOINT_URL_MARKETPLACE_ENTITLEMENT_SERVICE: '',
      }),
    };
    const lambda = new LambdaFunction(scope, id, {
      functionName,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: Code.fromAsset(stageFunction(declaration.name, config, folder)),
      handler: HANDLER,
      memorySize: MEMORY_MB,
      timeout: Duration.seconds(declaration.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS),
      reservedConcurrentExecutions: reservations.get(declaration.name),
      role: this.roleFor(declaration, home),
      logGroup,
      environment,
    });
    // SAM takes this for the function's name, however deep the construct sits.
    (lambda.node.defaultChild as CfnFunction).addMetadata('SamResourceId', id);
    return lambda;
  }

  /** The ARN of each of Stripe's secrets that it reads, by its variable. */
  private secretsOf({ stripeSecrets: declared = [] }: FunctionDeclaration): [Variable, string][] {
    const { stripeSecrets } = this.props;
    return stripeSecrets ? declared.map((name) => [STRIPE_VARIABLES[name], stripeSecrets[name].secretArn]) : [];
  }

  private roleFor(declaration: FunctionDeclaration, { scope, tableArn }: Home): Role {
    const { config, logGroup } = this.props;
    const allow = (actions: string[], resource: string): PolicyStatement[] =>
      actions.length > 0 ? [new PolicyStatement({ actions, resources: [resource] })] : [];
    const marketplaceActions = (config.awsMarketplace && declaration.marketplaceActions) ?? [];
    const statements = [
      ...allow(['logs:CreateLogStream', 'logs:PutLogEvents'], logGroup.logGroupArn),
      ...allow(
        declaration.tableActions.map((action) => `dynamodb:${action}`),
        tableArn,
      ),
      ...allow(declaration.usesIndex ? ['dynamodb:Query'] : [], `${tableArn}/index/${TABLE_LAYOUT.index.name}`),
      ...this.secretsOf(declaration).flatMap(([, arn]) => allow(['secretsmanager:GetSecretValue'], arn)),
      ...allow(
        marketplaceActions.map((action) => `aws-marketplace:${action}`),
        '*',
      ),
    ];
    const role = new Role(scope, `${constructIdOf(declaration)}Role`, {
      assumedBy: new ServicePrincipal('lambda.amazonaws.com'),
      inlinePolicies: { Grantbook: new PolicyDocument({ statements }) },
    });
    if (marketplaceActions.length > 0)
      acknowledge(role, { 'IAM5[Resource::*]': "AWS Marketplace's actions have no resource to name." });
    return role;
  }
}
