import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { CompactSign } from 'jose';
import type { Claims } from '../../shared/auth/caller.ts';
import type { AuthSettings } from '../../shared/auth/settings.ts';
import type { Config } from '../../shared/domain/config.ts';
import { DAY } from '../../shared/domain/time.ts';
import type { Clock } from './clock.ts';
import { jsonResponse, listen } from './server.ts';
import { keptFile } from './state.ts';

// Neither depends on a port, so tokens and `createdBy` outlive a restart.
const ISSUER = 'urn:grantbook:local';
const AUDIENCE = 'grantbook';

export interface LocalIssuer {
  settings: AuthSettings;
  /** Signs the claims over the defaults. */
  sign(claims: Claims): Promise<string>;
  close(): Promise<void>;
}

function signingKey(folder: string | undefined): KeyObject {
  const generate = (): string =>
    String(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'pkcs8', format: 'pem' }));
  return createPrivateKey(keptFile(folder, 'issuer-key.pem', generate));
}

/** An OIDC issuer on a loopback port of its own, which the real authorizer discovers like any other. */
export async function startIssuer(config: Config, clock: Clock, folder?: string): Promise<LocalIssuer> {
  const key = signingKey(folder);
  const keys = [{ ...createPublicKey(key).export({ format: 'jwk' }), kid: 'local', alg: 'ES256' }];
  const server = await listen(0, ({ path }) =>
    jsonResponse(path === '/keys' ? { keys } : { issuer: ISSUER, jwks_uri: `${server.url}/keys` }),
  );
  const { accountClaim = 'account_id', roleClaim = 'role', scopeClaim } = config.issuer ?? {};
  return {
    settings: {
      issuer: ISSUER,
      discoveryBase: server.url,
      audiences: [AUDIENCE],
      accountClaim,
      roleClaim,
      scopeClaim,
      serviceClientIds: 'any',
    },
    sign(claims) {
      const defaults = { iss: ISSUER, aud: AUDIENCE, sub: 'local', exp: Math.floor((clock.now() + 3653 * DAY) / 1000) };
      return new CompactSign(Buffer.from(JSON.stringify({ ...defaults, ...claims })))
        .setProtectedHeader({ alg: 'ES256', kid: 'local', typ: 'JWT' })
        .sign(key);
    },
    close: server.close,
  };
}
