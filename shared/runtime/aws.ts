import { optionalVariable, type Variable, variable } from './environment.ts';

export interface ClientSettings {
  region: string;
  credentials: () => Promise<{ accessKeyId: string; secretAccessKey: string; sessionToken?: string }>;
  defaultsMode: 'standard';
  retryMode: 'standard';
  useFipsEndpoint: false;
  useDualstackEndpoint: false;
  authSchemePreference: string[];
  userAgentAppId: string;
}

/** For the clients that keep the SDK's own transport and retries. Its default is to wait for ever. */
export function serviceSettings(
  endpoint: Variable,
): ClientSettings & { endpoint?: string; maxAttempts: number; requestHandler: object } {
  const requestHandler = { connectionTimeout: 2000, requestTimeout: 4000, throwOnRequestTimeout: true };
  return { ...clientSettings(), endpoint: optionalVariable(endpoint), maxAttempts: 2, requestHandler };
}

/**
 * Settings for every SDK client. Each one that is left out sends the SDK looking through files that Lambda does not
 * have. Lambda puts the role's credentials in the environment, where they stay valid for the instance's life.
 */
export function clientSettings(): ClientSettings {
  return {
    region: variable('AWS_REGION'),
    credentials: async () => ({
      accessKeyId: variable('AWS_ACCESS_KEY_ID'),
      secretAccessKey: variable('AWS_SECRET_ACCESS_KEY'),
      sessionToken: optionalVariable('AWS_SESSION_TOKEN'),
    }),
    defaultsMode: 'standard',
    retryMode: 'standard',
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    authSchemePreference: [],
    userAgentAppId: 'grantbook',
  };
}
