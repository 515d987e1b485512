import { Duration, Stack } from 'aws-cdk-lib';
import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import {
  CorsHttpMethod,
  DomainName,
  HttpApi,
  HttpMethod,
  HttpNoneAuthorizer,
  type IHttpRouteAuthorizer,
  LogGroupLogDestination,
} from 'aws-cdk-lib/aws-apigatewayv2';
import {
  HttpJwtAuthorizer,
  HttpLambdaAuthorizer,
  HttpLambdaResponseType,
} from 'aws-cdk-lib/aws-apigatewayv2-authorizers';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import { ApiGatewayv2DomainProperties } from 'aws-cdk-lib/aws-route53-targets';
import type { Construct } from 'constructs';
import { authorizer, notFound } from '../../../shared/api/functions.ts';
import { CORS_EXPOSED_HEADERS, CORS_REQUEST_HEADERS } from '../../../shared/http/cors.ts';
import { acknowledge, PUBLIC_ROUTE } from './acknowledge.ts';
import { accessLogFormat, executeApiHost, type Gateway, type GatewayProps } from './gateway.ts';

/**
 * The gateway's own authorizer takes one issuer, and flattens lists so that the group "former staff" would read as
 * "former" and "staff". So a deployment with staff uses ours.
 */
function authorizerFor({ auth, functions }: GatewayProps): IHttpRouteAuthorizer {
  if (!auth.staff) return new HttpJwtAuthorizer('Jwt', auth.issuer, { jwtAudience: auth.audiences });
  return new HttpLambdaAuthorizer('Function', functions.add(authorizer), {
    responseTypes: [HttpLambdaResponseType.SIMPLE],
    resultsCacheTtl: Duration.minutes(5),
  });
}

export function createHttpApi(scope: Construct, props: GatewayProps): Gateway<HttpApi> {
  const { domain, throttling, corsOrigins = [] } = props;
  const fallback = new HttpLambdaIntegration('NotFound', props.functions.add(notFound));
  const hasCors = corsOrigins.length > 0;
  const api = new HttpApi(scope, 'HttpApi', {
    apiName: scope.node.path,
    createDefaultStage: false,
    defaultAuthorizer: authorizerFor(props),
    defaultIntegration: fallback,
    corsPreflight: hasCors
      ? {
          allowOrigins: [...corsOrigins],
          allowMethods: [CorsHttpMethod.ANY],
          allowHeaders: CORS_REQUEST_HEADERS,
          exposeHeaders: CORS_EXPOSED_HEADERS,
          maxAge: Duration.hours(1),
        }
      : undefined,
  });
  for (const [{ name, method, path, isPublic }, { handler, admit }] of props.routes) {
    const routes = api.addRoutes({
      path,
      methods: [HttpMethod[method]],
      integration: new HttpLambdaIntegration(name, handler),
      authorizer: isPublic ? new HttpNoneAuthorizer() : undefined,
    });
    const arn = Stack.of(scope).formatArn({ service: 'execute-api', resource: api.apiId, resourceName: `*/*${path}` });
    for (const route of routes) {
      admit?.(route, arn);
      if (isPublic) acknowledge(route, PUBLIC_ROUTE);
    }
  }
  if (hasCors) {
    // Otherwise the default route's authorizer would refuse preflights.
    const routes = api.addRoutes({
      path: '/{proxy+}',
      methods: [HttpMethod.OPTIONS],
      integration: fallback,
      authorizer: new HttpNoneAuthorizer(),
    });
    for (const route of routes)
      acknowledge(route, { APIG4: "A browser's preflight carries no token, and gets an empty answer." });
  }

  const domainName =
    domain && new DomainName(scope, 'HttpDomain', { domainName: domain.domainName, certificate: domain.certificate });
  const stage = api.addStage('Stage', {
    autoDeploy: true,
    throttle: throttling,
    domainMapping: domainName && { domainName },
    accessLogSettings: {
      destination: new LogGroupLogDestination(props.accessLogs),
      format: AccessLogFormat.custom(accessLogFormat('$context.requestId', '$context.routeKey')),
    },
  });
  return {
    api,
    url: stage.url,
    endpoint: { host: executeApiHost(scope, api.apiId) },
    aliasTarget:
      domainName && new ApiGatewayv2DomainProperties(domainName.regionalDomainName, domainName.regionalHostedZoneId),
    metrics: {
      requests: api.metricCount({ statistic: 'Sum' }),
      clientErrors: api.metricClientError(),
      serverErrors: api.metricServerError(),
      latency: api.metricLatency({ statistic: 'p99' }),
    },
  };
}
