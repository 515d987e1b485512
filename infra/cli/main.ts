#!/usr/bin/env node
import { Command } from 'commander';
import { UserError } from '../input/user-error.ts';
import { QUIET_SDK } from '../local/table.ts';
import { auditCommand } from './audit/command.ts';
import { clockCommand } from './clock.ts';
import { devCommand } from './dev.ts';
import { initCommand } from './init.ts';
import { invoicesCommand } from './invoices.ts';
import { invokeCommand } from './invoke.ts';
import { licenseCommand } from './license.ts';
import { plansCommand } from './plans.ts';
import { quoteCommand } from './quote.ts';
import { smokeCommand } from './smoke/command.ts';
import { stripeCommand } from './stripe/command.ts';
import { tokenCommand } from './token.ts';

Object.assign(process.env, QUIET_SDK);

const program = new Command('grantbook').description(
  'Serverless subscriptions, entitlements and usage billing for AWS',
);
for (const command of [
  initCommand,
  quoteCommand,
  devCommand,
  tokenCommand,
  clockCommand,
  invokeCommand,
  plansCommand,
  invoicesCommand,
  auditCommand,
  licenseCommand,
  smokeCommand,
  stripeCommand,
])
  program.addCommand(command());

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
