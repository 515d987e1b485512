#!/usr/bin/env node
import { Command } from 'commander';
import { QUIET_SDK } from '../local/table.ts';
import { UserError } from '../user-error.ts';
import { devCommand } from './dev.ts';
import { licenseCommand } from './license.ts';

Object.assign(process.env, QUIET_SDK);

const program = new Command('grantbook')
  .description('Serverless subscriptions, entitlements and usage billing for AWS')
  .addCommand(devCommand())
  .addCommand(licenseCommand());

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
