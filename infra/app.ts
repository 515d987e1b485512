import { App } from 'aws-cdk-lib';
import { loadConfigFile } from './config/load.ts';
import { GrantbookStack } from './stack.ts';
import { UserError } from './user-error.ts';

// `sam local` finds each function's code through the asset metadata.
const app = new App({ context: { 'aws:cdk:enable-asset-metadata': true } });
try {
  new GrantbookStack(app, { config: loadConfigFile(app.node.tryGetContext('config')) });
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(error.message);
  process.exit(1);
}
