import { Command, InvalidArgumentError, Option } from 'commander';
import { parseJson } from '../../shared/runtime/json.ts';
import { callLocal, urlOption } from './local-call.ts';

interface TokenOptions {
  url: string;
  account?: string;
  role?: string;
  scope?: string[];
  claims?: object;
}

function parseClaims(text: string): object {
  const parsed = parseJson(Buffer.from(text));
  if ('value' in parsed && parsed.value?.constructor === Object) return parsed.value;
  throw new InvalidArgumentError('Claims are a JSON object.');
}

async function token({ url, account, role, scope, claims }: TokenOptions, command: Command): Promise<void> {
  if (role && !account) command.error('error: --role needs --account');
  const isVendor = !account && !scope && !claims;
  const asked = {
    account_id: account,
    role: account && (role ?? 'owner'),
    scope: isVendor ? 'grantbook/admin' : scope?.join(' '),
    ...claims,
  };
  console.log((await callLocal<{ token: string }>(url, 'token', asked)).token);
}

export function tokenCommand(): Command {
  return new Command('token')
    .description("print a token for the local service: the vendor's, unless you ask for another")
    .option('--account <id>', 'a user of this account')
    .addOption(
      new Option('--role <role>', "that user's role (default: owner)").choices(['viewer', 'member', 'admin', 'owner']),
    )
    .option('--scope <scopes...>', 'a service with these scopes, such as grantbook/usage')
    .option('--claims <json>', 'any other claims', parseClaims)
    .addOption(urlOption())
    .action(token);
}
