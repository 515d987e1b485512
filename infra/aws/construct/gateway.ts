import { Stack } from 'aws-cdk-lib';
import type { IMetric } from 'aws-cdk-lib/aws-cloudwatch';
import type { ILogGroup } from 'aws-cdk-lib/aws-logs';
import type { IAliasRecordTarget } from 'aws-cdk-lib/aws-route53';
import type { Construct } from 'constructs';
import type { Operation } from '../../../shared/api/operation.ts';
import type { AuthSettings } from '../../../shared/auth/settings.ts';
import type { Functions } from './functions.ts';
import type { RouteTarget } from './operations-stack.ts';
import type { GrantbookProps } from './props.ts';

/** What either kind of API is made from. */
export interface GatewayProps extends GrantbookProps {
  routes: ReadonlyMap<Operation, RouteTarget>;
  functions: Functions;
  auth: AuthSettings;
  accessLogs: ILogGroup;
}

export interface GatewayMetrics {
  requests: IMetric;
  clientErrors: IMetric;
  serverErrors: IMetric;
  latency: IMetric;
}

/** Where a gateway answers. It refers to no stage, since a stage depends on the functions, and they on the console. */
export interface Endpoint {
  host: string;
  path?: string;
}

export function executeApiHost(scope: Construct, apiId: string): string {
  const { region, urlSuffix } = Stack.of(scope);
  return `${apiId}.execute-api.${region}.${urlSuffix}`;
}

export interface Gateway<Api> {
  api: Api;
  /** The gateway's own, whether or not there is a custom domain. */
  url: string;
  endpoint: Endpoint;
  aliasTarget?: IAliasRecordTarget;
  metrics: GatewayMetrics;
}

/** Only what no caller chooses: the gateway does not escape what it puts into a line. */
export function accessLogFormat(gatewayRequestId: string, route: string): string {
  return JSON.stringify({
    gatewayRequestId,
    time: '$context.requestTime',
    ip: '$context.identity.sourceIp',
    route,
    status: '$context.status',
    durationMs: '$context.responseLatency',
    error: '$context.error.responseType',
  });
}
