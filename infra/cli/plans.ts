import { Command } from 'commander';
import type { GrantbookClient } from '../../shared/client/client.ts';
import { GrantbookError } from '../../shared/client/error.ts';
import { unknownName } from '../../shared/domain/basics/names.ts';
import { inParallel } from '../../shared/runtime/parallel.ts';
import { UserError } from '../input/user-error.ts';
import { urlOption } from './local-call.ts';
import { asVendor, CALLS_AT_ONCE, tokenOption, type VendorOptions } from './vendor.ts';

interface Migration {
  client: GrantbookClient;
  plan: string;
  apply?: boolean;
}

interface Outcome {
  kind: 'moved' | 'current' | 'failed';
  note: string;
}

const HAS_LEFT: Outcome = { kind: 'current', note: 'has left the plan' };

async function migrateAccount({ client, plan, apply }: Migration, id: string): Promise<Outcome> {
  const account = client.account(id);
  try {
    const held = (await account.listPlans()).find((one) => one.plan === plan);
    if (!held) return HAS_LEFT;
    if (!held.outdated) return { kind: 'current', note: 'is up to date' };
    // Without the condition, an account that left just now would be put back on the plan, and billed.
    const request = [plan, { latest: true }, { ifMatch: '*' }] as const;
    const {
      fee,
      currency,
      outdated,
      periodUntilTimestamp,
      lines = [],
    } = await (apply ? account.setPlan(...request) : account.previewPlan(...request));
    // A plan whose interval has changed waits for its period's end.
    if (outdated) return { kind: 'moved', note: `${apply ? 'moves' : 'would move'} at ${periodUntilTimestamp}` };
    const due = lines.length > 0 ? `, invoiced now: ${lines.map(({ amount }) => amount).join(' and ')}` : '';
    return { kind: 'moved', note: `${apply ? 'moved' : 'would move'}, fee ${held.fee} to ${fee} ${currency}${due}` };
  } catch (error) {
    if (!(error instanceof GrantbookError) || [401, 403].includes(error.status)) throw error;
    if (error.problem === 'preconditionFailed') return HAS_LEFT;
    return { kind: 'failed', note: `failed: ${error.message} ${error.details?.reason ?? ''}`.trim() };
  }
}

async function migrate(migration: Migration): Promise<void> {
  const { client, plan, apply } = migration;
  const { items } = await client.getPriceList();
  const listed = items.find((one) => one.plan === plan);
  const names = items.map((one) => one.plan);
  if (!listed) throw new UserError(unknownName('plan', plan, names));
  if (listed.default) throw new UserError('The default plan follows the file by itself');

  const ids: string[] = [];
  for await (const { accountID } of client.listAccounts({ plan })) ids.push(accountID);
  const counts = { moved: 0, current: 0, failed: 0 };
  let done = 0;
  await inParallel(ids, CALLS_AT_ONCE, async (id) => {
    const { kind, note } = await migrateAccount(migration, id);
    counts[kind]++;
    console.log(`${++done}/${ids.length} ${id} ${note}`);
  });

  const { moved, current, failed } = counts;
  console.log(`${moved} ${apply ? 'moved' : 'would move'}, ${current} need nothing, ${failed} failed.`);
  if (!apply) console.log('This was a dry run. Add --apply to move them.');
  if (failed > 0) process.exitCode = 1;
}

export function plansCommand(): Command {
  const migrateCommand = new Command('migrate')
    .description("move every account on a plan to the plan's deployed price and allowances")
    .argument('<plan>')
    .option('--apply', 'do it; without this, only say what would happen')
    .addOption(urlOption("the API's URL"))
    .addOption(tokenOption())
    .action((plan: string, options: VendorOptions & Pick<Migration, 'apply'>) =>
      asVendor(options, (client) => migrate({ client, plan, apply: options.apply })),
    );
  return new Command('plans').description('work on the accounts of a plan').addCommand(migrateCommand);
}
