import type { Config } from '../../shared/domain/config.ts';
import type { Variable } from '../../shared/runtime/environment.ts';
import { UserError } from '../user-error.ts';
import type { Environment } from './function-host.ts';

/** The variables of this machine that the configuration needs. The functions see no others. */
export function secretsFor({ webhook, zuora }: Config): Environment {
  const needed: Variable[] = [];
  if (webhook) needed.push('GRANTBOOK_WEBHOOK_SECRET');
  if (zuora) needed.push('ZUORA_CLIENT_ID', 'ZUORA_CLIENT_SECRET');
  for (const name of needed)
    if (!process.env[name]) console.error(`warning: ${name} is not set, so the work that needs it will wait`);

  const secrets: Environment = Object.fromEntries(needed.map((name) => [name, process.env[name]]));
  if (!/^(whsec_)?([A-Za-z0-9+/]+={0,2})?$/.test(secrets.GRANTBOOK_WEBHOOK_SECRET?.trim() ?? '')) {
    throw new UserError('GRANTBOOK_WEBHOOK_SECRET must be whsec_ and then base64');
  }
  return secrets;
}
