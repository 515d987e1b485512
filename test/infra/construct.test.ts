import { RegoEngine, TemplateContent } from '@aws/cloudformation-validate';
import { App, Aws, CfnMapping, NestedStack, Stack, Stage } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { Table } from 'aws-cdk-lib/aws-dynamodb';
import { HostedZone } from 'aws-cdk-lib/aws-route53';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { AwsSolutionsChecks } from 'cdk-nag';
import { afterAll, describe, expect, it } from 'vitest';
import { GrantbookStack } from '../../infra/aws/stack.ts';
import { Grantbook } from '../../infra/index.ts';
import { OPERATIONS, worker } from '../../shared/api/functions.ts';
import { functionAt, scratchApp, synthesize, templatesIn, textOf } from '../support/synth.ts';

const TOPIC = 'arn:aws:sns:us-east-1:111122223333:alarms';

const domainIn = (stack, name) => ({
  domainName: `${name}.example.com`,
  certificate: Certificate.fromCertificateArn(
    stack,
    `${name}Certificate`,
    'arn:aws:acm:us-east-1:111122223333:certificate/1',
  ),
  hostedZone: HostedZone.fromHostedZoneAttributes(stack, `${name}Zone`, {
    zoneName: 'example.com',
    hostedZoneId: 'Z1',
  }),
});

const withEverything = (gateway, biller, hasConsole = gateway === 'rest') =>
  synthesize((stack) => ({
    gateway,
    config: {
      webhook: { url: 'https://hooks.example' },
      ...biller,
      awsMarketplace: { productCode: 'code' },
    },
    domain: domainIn(stack, 'api'),
    console: hasConsole && { domain: domainIn(stack, 'console') },
    corsOrigins: ['https://app.example.com'],
    throttling: { rateLimit: 50, burstLimit: 70 },
    alarmTopic: Topic.fromTopicArn(stack, 'Topic', TOPIC),
    reservedConcurrency: { usage: 40, checks: 25 },
    logRetention: 7,
    sesMail: { fromEmail: 'hello@example.com', fromName: 'Example' },
  }));

const STRIPE = { stripe: {}, plans: { pro: { interval: 'month', price: 29, entitlements: {} } } };
const stacks = {
  plain: synthesize(),
  rest: withEverything('rest', { zuora: { baseUrl: 'https://zuora.example', productRatePlanId: '1' } }),
  http: withEverything('http', STRIPE),
};
/** The most that each gateway can have. Stripe has more resources than Zuora, and a deployment has only one of them. */
const largest = { rest: withEverything('rest', STRIPE), http: withEverything('http', STRIPE, true) };
const restored = synthesize(undefined, {
  tableName: 'restored',
  tableStreamArn: 'arn:aws:dynamodb:us-east-1:111122223333:table/restored/stream/1',
  usageConcurrency: '60',
  console: 'false',
});

const withOwnStaff = synthesize(() => ({
  gateway: 'http',
  console: true,
  corsOrigins: ['*'],
  config: { staff: { issuer: 'https://id.example/oauth2/default', clientId: 'console', group: 'billing' } },
}));

/** They differ in nothing but the names of the nested functions. */
const [named, renamed] = ['One', 'Two'].map((stackName) => synthesize(() => ({}), {}, { stackName }));

const validator = new RegoEngine();
afterAll(() => validator.free());

/** What CloudFormation would refuse, by its own schemas and rules. */
const faultsIn = (template) =>
  validator
    .validateTemplate(new TemplateContent(JSON.stringify(template), 'template.json'))
    .diagnostics.filter(({ severity }) => severity === 'FATAL' || severity === 'ERROR')
    .map(({ ruleId, message }) => `${ruleId} ${message}`);

/** Where an operation's route sends its requests. */
function uriOf(resources, { name, method, path }) {
  const { Integration, Target } = Object.values(resources).find(
    ({ Properties }) => Properties?.OperationName === name || Properties?.RouteKey === `${method} ${path}`,
  ).Properties;
  return Integration?.Uri ?? resources[textOf(Target).match(/<(\w+)>/)[1]].Properties.IntegrationUri;
}

it('keeps the logical ids and keys of the table and the user pools, since a change would replace them', () => {
  const { template, all } = stacks.plain;
  const idsOf = (type) => Object.keys(template.findResources(type));
  expect([idsOf('AWS::DynamoDB::Table'), idsOf('AWS::Cognito::UserPool')]).toEqual([
    ['ServiceTable603BACCB'],
    ['ServiceIdentityUsers6890A996', 'ServiceConsoleStaffUsersEB81B64C'],
  ]);
  const [{ KeySchema, TableName, LocalSecondaryIndexes }] = all('DynamoDB::Table');
  expect([KeySchema.map(({ AttributeName }) => AttributeName), TableName, LocalSecondaryIndexes]).toEqual([
    ['pk', 'sk'],
    undefined,
    undefined,
  ]);
});

it('keeps the logical id, in the parent, of all that holds data, is addressed from outside or has a reservation', () => {
  const lasting =
    /DynamoDB::|Cognito::|ApiGateway::(RestApi|Stage|DomainName|BasePathMapping)|ApiGatewayV2::(Api|Stage|DomainName)|Events::EventBus|SecretsManager::|Logs::|SQS::Queue$|S3::Bucket$|CloudFront::Distribution|Route53::/;
  const ids = [...Object.values(stacks), ...Object.values(largest)].flatMap(({ templates: [parent] }) =>
    Object.entries(parent.json.Resources)
      .filter(
        ([, { Type, Properties, Metadata }]) =>
          lasting.test(Type) || Properties?.ReservedConcurrentExecutions || Metadata?.SamResourceId === 'Worker',
      )
      .map(([id]) => id),
  );
  // Add to this list, but never change it.
  expect([...new Set(ids)].sort()).toEqual([
    'ServiceAccessLogsC4D1116F',
    'ServiceAlias9BBF7D51',
    'ServiceBackgroundWebhookSecretAACAA435',
    'ServiceBackgroundZuoraSecret6834EE49',
    'ServiceBusE390CC45',
    'ServiceConsoleSiteAlias93976F50',
    'ServiceConsoleSiteDistributionF8DF1F4E',
    'ServiceConsoleSiteFiles0E787B2F',
    'ServiceConsoleStaffBrandingE9955555',
    'ServiceConsoleStaffUsersConsoleClientA26CE941',
    'ServiceConsoleStaffUsersDomain1212C342',
    'ServiceConsoleStaffUsersEB81B64C',
    'ServiceFunctionsAuthorizer3B9163B3',
    'ServiceFunctionsCheckAccess704712A8',
    'ServiceFunctionsEvaluateFlag7D0AFEF6',
    'ServiceFunctionsEvaluateFlags29C35116',
    'ServiceFunctionsListAccess3205B4C9',
    'ServiceFunctionsRecordBatchC407013C',
    'ServiceFunctionsRecordUsageDE9E8D70',
    'ServiceFunctionsWorker7B5AA69D',
    'ServiceHttpApiBF40F297',
    'ServiceHttpApiStage7934A4D5',
    'ServiceHttpApiStageOtherServiceHttpDomainundefinedDE44DAF2',
    'ServiceHttpDomainD7C94EE7',
    'ServiceIdentityUsers6890A996',
    'ServiceIdentityUsersApi6BB9BF5D',
    'ServiceIdentityUsersDomain8D5AE97C',
    'ServiceIdentityUsersServiceClient93C084B1',
    'ServiceIdentityUsersUserClientCFC57F44',
    'ServiceLogs205D48C6',
    'ServiceMarketplaceDeadLettersE002B7C9',
    'ServiceRestApi9A9E75B4',
    'ServiceRestApiCustomDomain190034A5',
    'ServiceRestApiCustomDomainMapOtherServiceRestApi8688BD95663C9035',
    'ServiceRestApiDeploymentStageprodF462B26C',
    'ServiceStripeKeyC99C5B03',
    'ServiceStripeWebhookSecret0E7DD122',
    'ServiceTable603BACCB',
  ]);
});

describe.each(Object.keys(stacks))('the %s stack', (name) => {
  const { stack, templates, resources, all } = stacks[name];

  it('has two valid templates', () => {
    expect(templates.map(({ json }) => faultsIn(json))).toEqual([[], []]);
  });

  it("passes cdk-nag's AwsSolutions pack", () => {
    const { violations } = new AwsSolutionsChecks().validateScope(stack);
    expect(
      violations.map(({ ruleName, violatingResources }) => `${ruleName} ${violatingResources[0].constructPath}`),
    ).toEqual([]);
  });

  it("stays well under CloudFormation's 500 resources", () => {
    for (const { json } of templates) expect(Object.keys(json.Resources).length).toBeLessThan(420);
  });

  it('nests only functions, their roles and their permissions, and none with a reservation', () => {
    const nested = Object.values(templates[1].json.Resources);
    expect(new Set(nested.map(({ Type }) => Type))).toEqual(
      new Set(['AWS::IAM::Role', 'AWS::Lambda::Function', 'AWS::Lambda::Permission']),
    );
    expect(templates[1].text).not.toContain('ReservedConcurrentExecutions');
  });

  it('lets each route, and no other, call its function', () => {
    const apiId = Object.keys(resources).find((id) => /::(Rest)?Api$/.test(resources[id].Type));
    for (const { name: operation, method, path } of OPERATIONS) {
      const id = functionAt(uriOf(resources, { name: operation, method, path }), resources);
      expect(resources[id].Metadata.SamResourceId.toLowerCase()).toBe(operation.toLowerCase());
      const permissions = all('Lambda::Permission')
        .filter(({ FunctionName }) => textOf(FunctionName) === `<${id}.Arn>`)
        .map(({ Principal, SourceArn }) => [Principal, textOf(SourceArn).replace(/<\w+Stageprod\w+>/, 'prod')]);
      const route = name === 'http' ? `*/*${path}` : `prod/${method}${path.replace(/{\w+}/g, '*')}`;
      expect(permissions).toEqual([
        [
          'apigateway.amazonaws.com',
          `arn:<AWS::Partition>:execute-api:<AWS::Region>:<AWS::AccountId>:<${apiId}>/${route}`,
        ],
      ]);
    }
  });

  it('changes no function of the parent, and points no route to a nested one, until the nested stack is deployed', () => {
    const parent = templates[0].json.Resources;
    const nestedId = Object.keys(parent).find((id) => parent[id].Type === 'AWS::CloudFormation::Stack');
    const ours = Object.values(parent).filter(({ Metadata }) => Metadata?.SamResourceId);
    const callers = Object.values(parent).filter(({ Properties }) => {
      const uri = Properties?.Integration?.Uri ?? Properties?.IntegrationUri;
      return uri && !parent[functionAt(uri, resources)];
    });
    expect(callers).toHaveLength(Object.keys(templates[1].json.Resources).length / 3);
    for (const { DependsOn } of [...ours, ...callers]) expect(DependsOn).toContain(nestedId);
  });

  it('has access logs, a retention for every log, a dashboard and its alarms', () => {
    const [stage] = [...all('ApiGateway::Stage'), ...all('ApiGatewayV2::Stage')];
    expect(JSON.parse((stage.AccessLogSetting ?? stage.AccessLogSettings).Format)).toHaveProperty('gatewayRequestId');
    expect(all('Logs::LogGroup').map(({ RetentionInDays }) => RetentionInDays)).toEqual(
      name === 'plain' ? [90, 90] : [7, 7],
    );
    expect(all('CloudWatch::Dashboard')).toHaveLength(1);
    const alarms = all('CloudWatch::Alarm');
    for (const metric of [/5xx|5XXError/, /WriteThrottleEvents/, /"DeadLetters"/, /OverdueSeconds/, /"Sweeps"/])
      expect(JSON.stringify(alarms)).toMatch(metric);
    for (const { AlarmActions } of alarms) expect(AlarmActions).toEqual(name === 'plain' ? undefined : [TOPIC]);
  });
});

it('is held to the pack and the schemas by checks that can fail', () => {
  for (const scopeIn of [(stack) => stack, (stack) => new NestedStack(stack, 'Nested')]) {
    const stack = new Stack(new App());
    new Topic(scopeIn(stack), 'Open');
    expect(new AwsSolutionsChecks().validateScope(stack).violations).not.toEqual([]);
  }
  expect(faultsIn({ Resources: { Table: { Type: 'AWS::DynamoDB::Table', Properties: {} } } })).not.toEqual([]);
});

describe('with more operations', () => {
  const LIMITS = { resources: 500, parameters: 200, outputs: 200, bytes: 1_000_000 };
  const sizesOf = ({ templates }) =>
    templates.map(({ text, json: { Resources, Parameters = {}, Outputs = {} } }) => ({
      resources: Object.keys(Resources).length,
      parameters: Object.keys(Parameters).length,
      outputs: Object.keys(Outputs).length,
      bytes: Buffer.byteLength(text),
    }));

  // A costly one: both of its path's last parts are new, and so is its preflight. It borrows a bundle by its name.
  const model = OPERATIONS.find(({ name }) => name === 'createCheckout');
  const madeUp = { ...model, path: '/accounts/{account_id}/core/v1/made-up-collection/{id}' };
  function synthesizeWith(gateway, replacements) {
    const original = [...OPERATIONS];
    OPERATIONS.splice(OPERATIONS.indexOf(model), 1, ...replacements);
    try {
      return sizesOf(withEverything(gateway, STRIPE, true));
    } finally {
      OPERATIONS.splice(0, OPERATIONS.length, ...original);
    }
  }

  describe.each(['rest', 'http'])('behind a %s API with every option', (gateway) => {
    const [without, withOne] = [[], [madeUp]].map((replacements) => synthesizeWith(gateway, replacements));
    const exceededBy = (count) =>
      sizesOf(largest[gateway]).flatMap((size, index) =>
        Object.keys(LIMITS)
          .filter((key) => size[key] + count * (withOne[index][key] - without[index][key]) > LIMITS[key])
          .map((key) => `${['parent', 'nested'][index]} ${key}`),
      );

    it("has room for 25 within all of CloudFormation's limits", () => {
      expect(exceededBy(25)).toEqual([]);
    });

    it('has no room for 500, in either template', () => {
      expect(exceededBy(500)).toEqual(['parent resources', 'parent bytes', 'nested resources', 'nested bytes']);
    });
  });
});

describe("in an owner's app", () => {
  const app = scratchApp();
  const props = { console: true, reservedConcurrency: { checks: 5 }, cloudWatchRole: false };
  const shared = new Stack(app, 'Shared');
  const table = Table.fromTableAttributes(shared, 'Table', {
    tableName: `${Aws.STACK_NAME}-restored`,
    tableStreamArn: 'arn:aws:dynamodb:us-east-1:111122223333:table/restored/stream/1',
  });
  const origins = new CfnMapping(shared, 'Origins', { mapping: { 'us-east-1': { app: 'https://app.example.com' } } });
  const one = new Grantbook(shared, 'One', { ...props, table, corsOrigins: [origins.findInMap(Aws.REGION, 'app')] });
  new Grantbook(shared, 'Two', { ...props, gateway: 'http' });
  const stage = new Stage(app, 'Production', { env: { account: '111122223333', region: 'eu-west-1' } });
  const outer = new NestedStack(new Stack(stage, 'Shared'), 'Billing');
  new Grantbook(outer, 'One', { ...props, table: new Grantbook(new Stack(stage, 'Data'), 'One').table });
  const { directory } = app.synth();
  const templates = [
    ...templatesIn(directory, shared.templateFile),
    ...[outer, ...stage.node.children.filter(Stack.isStack)].flatMap(({ templateFile }) =>
      templatesIn(stage.outdir, templateFile),
    ),
  ];

  it('is valid, with no circular dependency, twice in one stack and in a nested stack of a stage', () => {
    expect(templates).toHaveLength(8);
    for (const { json } of templates) expect(faultsIn(Template.fromJSON(json).toJSON())).toEqual([]);
  });

  it("gives no two of the region's functions one name", () => {
    const names = templates
      .flatMap(({ json }) => Object.values(json.Resources))
      .filter(({ Type, Properties }) => Type === 'AWS::Lambda::Function' && Properties.FunctionName)
      .map(({ Properties }) => Properties.FunctionName);
    expect(names.filter((name) => name.endsWith('-ListPlans'))).toHaveLength(4);
    expect(new Set(names).size).toBe(names.length);
  });

  it("works out the owner's values in the owner's stack, whose name and mappings they may use", () => {
    const { text, given } = templates[1];
    expect(text).not.toMatch(/AWS::StackName|Fn::FindInMap/);
    expect(given).toMatchObject({
      TableName: shared.resolve(one.table.tableName),
      TableArn: shared.resolve(one.table.tableArn),
      CorsOrigins: { 'Fn::FindInMap': ['Origins', { Ref: 'AWS::Region' }, 'app'] },
    });
  });
});

it("moves a REST API's stage to a new deployment when only its functions change, and after every route", () => {
  const { template, all } = named;
  const [[id, { DependsOn }]] = Object.entries(template.findResources('AWS::ApiGateway::Deployment'));
  expect(renamed.resources).not.toHaveProperty([id]);
  expect(DependsOn).toEqual(expect.arrayContaining(Object.keys(template.findResources('AWS::ApiGateway::Method'))));
  expect(all('ApiGateway::Stage')[0].DeploymentId).toEqual({ Ref: id });
});

it("sends the pool's mail through SES only when asked, in the stack's region", () => {
  const [plain, rest] = [stacks.plain, stacks.rest].map(({ all }) => all('Cognito::UserPool')[0].EmailConfiguration);
  expect([plain, rest]).toMatchObject([
    undefined,
    { EmailSendingAccount: 'DEVELOPER', From: 'Example <hello@example.com>' },
  ]);
  expect(JSON.stringify(rest.SourceArn)).toMatch(/AWS::Region.*identity\/hello@example.com/);
});

it('applies the domain, CORS and throttling to a REST API', () => {
  const { template, all, lambda, grantbook } = stacks.rest;
  expect(grantbook.url).toBe('https://api.example.com/');
  template.hasResourceProperties('AWS::ApiGateway::DomainName', {
    DomainName: 'api.example.com',
    EndpointConfiguration: { Types: ['REGIONAL'] },
  });
  template.hasResourceProperties('AWS::Route53::RecordSet', { Name: 'api.example.com.', Type: 'A' });
  expect(all('ApiGateway::Stage')[0].MethodSettings).toMatchObject([
    { ThrottlingRateLimit: 50, ThrottlingBurstLimit: 70 },
  ]);
  const preflights = all('ApiGateway::Method').filter(({ HttpMethod }) => HttpMethod === 'OPTIONS');
  expect(preflights.map(({ AuthorizationType }) => AuthorizationType)).toEqual(
    [...new Set(OPERATIONS.map(({ path }) => path))].map(() => 'NONE'),
  );
  for (const { name } of OPERATIONS)
    expect(lambda(name).Environment.Variables.GRANTBOOK_CORS_ORIGINS).toBe('https://app.example.com');
});

it("makes an HTTP API with the native authorizer on every route but the preflight and Stripe's", () => {
  const { template, all } = stacks.http;
  template.resourceCountIs('AWS::ApiGateway::RestApi', 0);
  template.hasResourceProperties('AWS::ApiGatewayV2::Authorizer', { AuthorizerType: 'JWT' });
  template.hasResourceProperties('AWS::ApiGatewayV2::Api', {
    CorsConfiguration: { AllowOrigins: ['https://app.example.com'] },
  });
  template.hasResourceProperties('AWS::ApiGatewayV2::Stage', {
    StageName: '$default',
    DefaultRouteSettings: { ThrottlingRateLimit: 50 },
  });
  template.resourceCountIs('AWS::ApiGatewayV2::ApiMapping', 1);
  expect(
    all('ApiGatewayV2::Route')
      .map(({ RouteKey, AuthorizationType }) => `${RouteKey} ${AuthorizationType}`)
      .sort(),
  ).toEqual(
    [
      ...OPERATIONS.map(({ method, path }) => `${method} ${path} ${path === '/webhooks/stripe' ? 'NONE' : 'JWT'}`),
      '$default JWT',
      'OPTIONS /{proxy+} NONE',
    ].sort(),
  );
});

it("gives each of Stripe's secrets only to the functions that need it, and raises an alarm on its refusals", () => {
  const { stack, grantbook, all, lambda, statementsOf } = stacks.http;
  const names = [...OPERATIONS, worker].map(({ name }) => name);
  for (const [secret, variable, readers] of [
    ['key', 'STRIPE_SECRET_KEY_ARN', ['createCheckout', 'openBillingPortal', 'worker']],
    ['webhook', 'STRIPE_WEBHOOK_SECRET_ARN', ['receiveStripeEvent']],
  ]) {
    const { Ref } = stack.resolve(grantbook.stripeSecrets[secret].secretArn);
    expect(names.filter((name) => JSON.stringify(statementsOf(name)).includes(Ref))).toEqual(readers);
    expect(names.filter((name) => lambda(name).Environment.Variables[variable]?.Ref === Ref)).toEqual(readers);
  }
  expect(grantbook.stripeWebhookUrl).toBe('https://api.example.com/webhooks/stripe');
  expect(all('CloudWatch::Alarm').filter(({ MetricName }) => MetricName === 'StripeRefusals')).toHaveLength(1);
  expect(JSON.stringify(stacks.plain.resources)).not.toMatch(/STRIPE_|StripeRefusals|SecretsManager/);
});

it("names a REST API after its stack, so that two deployments' metrics stay apart", () => {
  const [plain, other] = [stacks.plain, stacks.rest].map(({ all }) => all('ApiGateway::RestApi')[0].Name);
  expect(plain).not.toBe(other);
});

it('reserves concurrency only when asked, for every function that records usage or checks', () => {
  const reserved = ({ resources }) =>
    Object.fromEntries(
      Object.values(resources)
        .filter(({ Properties }) => Properties?.ReservedConcurrentExecutions !== undefined)
        .map(({ Metadata, Properties }) => [
          Metadata.SamResourceId.toLowerCase(),
          Properties.ReservedConcurrentExecutions,
        ]),
    );
  const each = (route, value) =>
    Object.fromEntries(
      OPERATIONS.filter(({ method, path }) => route.test(`${method} ${path}`)).map(({ name }) => [
        name.toLowerCase(),
        value,
      ]),
    );
  const both = { ...each(/^POST .*\/usage$/, 40), ...each(/\/(access|ofrep)\b/, 25) };
  expect(reserved(stacks.plain)).toEqual({});
  expect(reserved(stacks.http)).toEqual(both);
  expect(reserved(stacks.rest)).toEqual({ ...both, authorizer: 25 });
  expect(reserved(restored)).toEqual(each(/^POST .*\/usage$/, 60));
});

it.each(['', 'many', '0', true])('refuses %j as the context value of a reservation', (checkConcurrency) => {
  expect(() => new GrantbookStack(new App({ context: { checkConcurrency } }))).toThrow('checkConcurrency must be');
});

it('has a console only when asked, which a checkout does unless told not to', () => {
  const counts = [stacks.plain, stacks.rest, stacks.http, restored].map(
    ({ all }) => all('CloudFront::Distribution').length,
  );
  expect(counts).toEqual([1, 1, 0, 0]);
  expect(stacks.rest.grantbook.console.url).toBe('https://console.example.com/');
  stacks.rest.template.hasResourceProperties('AWS::Cognito::UserPoolClient', {
    CallbackURLs: ['https://console.example.com/signed-in'],
    LogoutURLs: ['https://console.example.com/signed-out'],
  });
});

it("puts our authorizer before an HTTP API that has staff, and makes no pool for those of the vendor's issuer", () => {
  const { stack, templates, all, lambda } = withOwnStaff;
  expect([
    templates.flatMap(({ json }) => faultsIn(json)),
    new AwsSolutionsChecks().validateScope(stack).violations,
  ]).toEqual([[], []]);
  expect(all('ApiGatewayV2::Authorizer')).toMatchObject([
    { AuthorizerType: 'REQUEST', AuthorizerPayloadFormatVersion: '2.0', EnableSimpleResponses: true },
  ]);
  expect(all('Cognito::UserPool')).toHaveLength(1);
  expect(JSON.stringify(lambda('authorizer').Environment)).toMatch(/membership.*groups.*billing/);
  expect(JSON.stringify(all('CloudFront::ResponseHeadersPolicy'))).toContain("connect-src 'self' https://id.example;");
});

it('can run on a restored table', () => {
  expect(restored.templates.flatMap(({ json }) => faultsIn(json))).toEqual([]);
  restored.template.resourceCountIs('AWS::DynamoDB::Table', 0);
  for (const name of ['worker', 'listPlans'])
    expect(restored.lambda(name).Environment.Variables.GRANTBOOK_TABLE).toBe('restored');
  expect(JSON.stringify(restored.statementsOf('worker'))).toContain(':table/restored/index/queue');
});

it.each([
  [() => ({ config: { plans: { one: { terms: 'free' } } } }), 'plans.one.terms: Must be'],
  [(stack) => ({ config: { product: stack.region } }), 'known only at deployment'],
  [() => ({ corsOrigins: ['https://app.example.com/'] }), 'is not an origin'],
  [() => ({ reservedConcurrency: { usage: 0 } }), 'reservedConcurrency.usage must be a whole number of at least 1'],
  [() => ({ reservedConcurrency: { checks: 1.5 } }), 'reservedConcurrency.checks must be'],
  [() => ({ reservedConcurrency: { check: 5 } }), 'not "check"'],
  [() => ({ reservedConcurrency: 100 }), 'reservedConcurrency must be an object'],
  [() => ({ console: 'false' }), 'console must be'],
  [() => ({ gateway: 'edge' }), 'gateway must be'],
  [
    () => ({
      config: { issuer: { url: 'https://issuer.example', audiences: ['api'] } },
      sesMail: { fromEmail: 'a@example.com' },
    }),
    'with an issuer there is none',
  ],
])('refuses bad props (%#)', (propsIn, message) => {
  const stack = new Stack(new App());
  expect(() => new Grantbook(stack, 'Service', propsIn(stack))).toThrow(message);
});
