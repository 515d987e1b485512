import { Duration } from 'aws-cdk-lib';
import { EndpointType, LambdaIntegration, ResponseType, RestApi, TokenAuthorizer } from 'aws-cdk-lib/aws-apigateway';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import type { Operation } from '../../shared/api/operation.ts';
import { GATEWAY_PROBLEMS, type GatewayResponseType, gatewayResponse } from '../gateway-responses.ts';

export interface RestApiProps {
  routes: ReadonlyMap<Operation, IFunction>;
  authorizer: IFunction;
}

function addGatewayResponses(api: RestApi): void {
  for (const type of Object.keys(GATEWAY_PROBLEMS) as GatewayResponseType[]) {
    const { statusCode, headers, body } = gatewayResponse(type);
    api.addGatewayResponse(type, {
      type: ResponseType.of(type),
      statusCode: String(statusCode),
      responseHeaders: {
        ...Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, `'${value}'`])),
        'X-Service-Request-Id': 'method.request.header.X-Service-Request-Id',
      },
      templates: { 'application/json': body },
    });
  }
}

export function createRestApi(scope: Construct, props: RestApiProps): RestApi {
  const api = new RestApi(scope, 'RestApi', {
    // An edge endpoint sits behind CloudFront, which refuses a GET with a body.
    endpointTypes: [EndpointType.REGIONAL],
    cloudWatchRole: false,
  });
  api.node.tryRemoveChild('Endpoint');
  const authorizer = new TokenAuthorizer(scope, 'TokenAuthorizer', {
    handler: props.authorizer,
    resultsCacheTtl: Duration.minutes(5),
  });
  for (const [{ name, method, path }, lambda] of props.routes) {
    const integration = new LambdaIntegration(lambda, { allowTestInvoke: false });
    api.root.resourceForPath(path).addMethod(method, integration, { authorizer, operationName: name });
  }
  addGatewayResponses(api);
  return api;
}
