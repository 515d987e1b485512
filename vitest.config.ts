import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { SlowFirst } from './test/support/sequencer.ts';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/setup.ts',
    // Each spends a good part of its time waiting for the database.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    // Each test has a service and a table of its own. Sharing modules saves loading the CDK and the bundles anew.
    isolate: false,
    // These only end a test that hangs. Speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    env: {
      // For the many commands that tests start.
      NODE_COMPILE_CACHE: resolve('node_modules/.cache/node'),
      AWS_EC2_METADATA_DISABLED: 'true',
      CDK_DISABLE_CLI_TELEMETRY: 'true',
    },
  },
});
