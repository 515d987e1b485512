import { Duration, Names, RemovalPolicy } from 'aws-cdk-lib';
import {
  AccessLogFormat,
  EndpointType,
  LambdaIntegration,
  LogGroupLogDestination,
  ResponseType,
  RestApi,
  SecurityPolicy,
  TokenAuthorizer,
} from 'aws-cdk-lib/aws-apigateway';
import { ApiGateway } from 'aws-cdk-lib/aws-route53-targets';
import type { Construct } from 'constructs';
import { authorizer as authorizerFunction } from '../../../shared/api/functions.ts';
import { CORS_REQUEST_HEADERS } from '../../../shared/http/cors.ts';
import { GATEWAY_PROBLEMS, type GatewayResponseType, gatewayResponse } from '../gateway-responses.ts';
import { acknowledge, PUBLIC_ROUTE } from './acknowledge.ts';
import { accessLogFormat, executeApiHost, type Gateway, type GatewayProps } from './gateway.ts';

const STAGE = 'prod';

function addGatewayResponses(api: RestApi, corsOrigins: readonly string[]): void {
  // A gateway response cannot choose among origins, and these hold nothing private.
  const origin = corsOrigins.length > 1 ? '*' : corsOrigins[0];
  for (const type of Object.keys(GATEWAY_PROBLEMS) as GatewayResponseType[]) {
    const { statusCode, headers, body } = gatewayResponse(type);
    const fixed = Object.entries({ ...headers, ...(origin && { 'Access-Control-Allow-Origin': origin }) });
    api.addGatewayResponse(type, {
      type: ResponseType.of(type),
      statusCode: String(statusCode),
      responseHeaders: {
        ...Object.fromEntries(fixed.map(([name, value]) => [name, `'${value}'`])),
        'X-Service-Request-Id': 'method.request.header.X-Service-Request-Id',
      },
      templates: { 'application/json': body },
    });
  }
}

export function createRestApi(scope: Construct, props: GatewayProps): Gateway<RestApi> {
  const { domain, throttling, corsOrigins = [], cloudWatchRole = true } = props;
  const api = new RestApi(scope, 'RestApi', {
    // CloudWatch tells REST APIs apart by name alone.
    restApiName: Names.uniqueId(scope),
    // An edge endpoint sits behind CloudFront, which refuses a GET with a body.
    endpointTypes: [EndpointType.REGIONAL],
    cloudWatchRole,
    cloudWatchRoleRemovalPolicy: cloudWatchRole ? RemovalPolicy.RETAIN : undefined,
    domainName: domain && {
      domainName: domain.domainName,
      certificate: domain.certificate,
      securityPolicy: SecurityPolicy.TLS_1_2,
    },
    deployOptions: {
      stageName: STAGE,
      accessLogDestination: new LogGroupLogDestination(props.accessLogs),
      accessLogFormat: AccessLogFormat.custom(
        accessLogFormat('$context.extendedRequestId', '$context.httpMethod $context.resourcePath'),
      ),
      throttlingRateLimit: throttling?.rateLimit,
      throttlingBurstLimit: throttling?.burstLimit,
    },
  });
  api.node.tryRemoveChild('Endpoint');

  const authorizer = new TokenAuthorizer(scope, 'TokenAuthorizer', {
    handler: props.functions.add(authorizerFunction),
    resultsCacheTtl: Duration.minutes(5),
  });
  for (const [{ name, method, path, isPublic }, { handler, admit }] of props.routes) {
    const resource = api.root.resourceForPath(path);
    const route = resource.addMethod(method, new LambdaIntegration(handler, { allowTestInvoke: false }), {
      authorizer: isPublic ? undefined : authorizer,
      operationName: name,
    });
    // The route's own `methodArn` refers to the stage, which is deployed after the functions.
    admit?.(route, api.arnForExecuteApi(method, path.replace(/\{[^}]*\}/g, '*'), STAGE));
    if (isPublic) acknowledge(route, PUBLIC_ROUTE);
    if (corsOrigins.length > 0 && !resource.node.tryFindChild('OPTIONS')) {
      acknowledge(
        resource.addCorsPreflight({
          allowOrigins: [...corsOrigins],
          allowHeaders: CORS_REQUEST_HEADERS,
          maxAge: Duration.hours(1),
        }),
        {
          APIG4: "A browser's preflight carries no token, and reaches no function.",
        },
      );
    }
  }
  addGatewayResponses(api, corsOrigins);

  acknowledge(api, {
    APIG2: "The functions validate, because the gateway's validator cannot name faults in the published shape.",
    APIG3:
      'Every route needs a token or a signature. A web ACL is a cost for the owner to choose, and can be attached to `api`.',
    APIG6: 'The access log and the functions each log every request already.',
    COG4: 'The authorizer takes any OIDC issuer, Cognito included.',
    IAM4: "API Gateway asks for its managed policy on the region's logging role.",
  });
  return {
    api,
    url: api.url,
    endpoint: { host: executeApiHost(scope, api.restApiId), path: `/${STAGE}` },
    aliasTarget: domain && new ApiGateway(api),
    metrics: {
      requests: api.metricCount(),
      clientErrors: api.metricClientError(),
      serverErrors: api.metricServerError(),
      latency: api.metricLatency({ statistic: 'p99' }),
    },
  };
}
