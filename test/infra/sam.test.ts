// SAM needs a container engine. This does what it does with the same templates, env file and events, in plain processes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { LOCAL_AWS } from '../../infra/local/table.ts';
import { OPERATIONS } from '../../shared/api/functions.ts';
import { ROOT, run } from '../support/processes.ts';
import { useService } from '../support/service.ts';
import { functionAt, synthesize } from '../support/synth.ts';

const { outdir, resources, all } = synthesize();
const service = useService({ now: Date.now() });

async function samInvoke(name, event) {
  const { Metadata, Properties } = Object.values(resources).find(({ Metadata }) => Metadata?.SamResourceId === name);
  expect(Metadata['aws:asset:property']).toBe('Code');
  const envFile = readFileSync(join(ROOT, 'infra/sam/env.json'), 'utf8').replaceAll(
    'http://host.docker.internal:3000',
    service.url,
  );
  const overrides = { ...JSON.parse(envFile).Parameters, GRANTBOOK_TABLE: service.tableName };
  const declared = Object.entries(Properties.Environment.Variables).map(([key, value]) => [
    key,
    overrides[key] ?? value,
  ]);
  // One that refers to a resource would mean nothing outside AWS.
  expect(declared.filter(([, value]) => typeof value !== 'string')).toEqual([]);

  const [file, handler] = Properties.Handler.split('.');
  const script = `require('./${file}').${handler}(JSON.parse(process.argv[1]), { getRemainingTimeInMillis: () => 28000 }).then((result) => console.log(JSON.stringify(result)))`;
  const env = { ...LOCAL_AWS, ...Object.fromEntries(declared) };
  const { stdout, stderr } = await run(process.execPath, ['-e', script, event], {
    cwd: join(outdir, Metadata['aws:asset:path']),
    env,
  });
  expect(stderr).toBe('');
  return JSON.parse(stdout.trim().split('\n').at(-1));
}

it.each(OPERATIONS)('runs $name from the template on its sample event', async ({ name, path, status }) => {
  const event = readFileSync(join(ROOT, `infra/sam/events/${name}.json`), 'utf8');
  const { statusCode } = await samInvoke(name[0].toUpperCase() + name.slice(1), event);
  // These samples name what does not exist, or hold a placeholder.
  const refusals = { addLicense: 400, getMarketplaceRecord: 404, registerAwsPurchase: 404 };
  const needsStripe = ['createCheckout', 'openBillingPortal', 'receiveStripeEvent'].includes(name);
  expect(statusCode).toBe(refusals[name] ?? (needsStripe || path.includes('{id}') ? 404 : status));
});

it("finds each route's own function, as `start-api` does", () => {
  const found = all('ApiGateway::Method').map(({ OperationName, Integration }) => [
    OperationName,
    resources[functionAt(Integration.Uri, resources)].Metadata.SamResourceId,
  ]);
  expect(found.sort()).toEqual(OPERATIONS.map(({ name }) => [name, name[0].toUpperCase() + name.slice(1)]).sort());
});

it("runs the authorizer, as `start-api` does, on the local service's token", async () => {
  const event = JSON.stringify({
    authorizationToken: `Bearer ${service.vendor}`,
    methodArn: 'arn:aws:execute-api:r:1:api/prod/GET/',
  });
  expect((await samInvoke('Authorizer', event)).context.scopes).toBe('grantbook/admin');
});
