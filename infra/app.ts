import { App } from 'aws-cdk-lib';
import { GrantbookStack } from './stack.ts';
import { UserError } from './user-error.ts';

try {
  new GrantbookStack(new App());
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(error.message);
  process.exit(1);
}
