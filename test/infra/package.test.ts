import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { request } from '../support/api.ts';
import { launch, ROOT, run, scratchFolder, whenServing } from '../support/processes.ts';
import { writeFilesOf } from '../support/snippets.ts';
import { templatesIn } from '../support/synth.ts';

const [cwd, removeFolder] = scratchFolder();
afterAll(removeFolder);

// As a user has it: the host's own Node, and nothing of this checkout or of the npm that runs the tests.
const env = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|config_local_prefix)/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

async function succeed(command, args, options) {
  const { code, stdout, stderr } = await run(command, args, { cwd, env, ...options });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(async () => {
  const [{ filename }] = JSON.parse(await succeed('npm', ['pack', '--json', '--pack-destination', cwd], { cwd: ROOT }));
  writeFileSync(join(cwd, 'package.json'), '{"type": "module"}');
  await succeed('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', `./${filename}`]);

  // The snippets of the manual are the user's program.
  for (const page of ['package.md', 'client.md']) writeFilesOf(page, cwd);
  const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
  await succeed(join(ROOT, 'node_modules/.bin/tsc'), [
    '--strict',
    '--module',
    'nodenext',
    '--skipLibCheck',
    ...types,
    'app.ts',
    'seats.ts',
  ]);
}, 600_000);

it('starts, passes smoke, shows its docs and serves the client', async () => {
  const dev = await whenServing(
    launch('npx', ['--no-install', 'grantbook', 'dev', '--memory', '--port', '0'], { cwd, env }),
  );
  onTestFinished(() => dev.stop());
  expect(await succeed('npx', ['--no-install', 'grantbook', 'smoke', dev.url])).toContain(' 0 failed');
  expect((await request('GET', `${dev.url}/docs/swagger-ui.css`)).status).toBe(200);
  const output = await succeed('node', ['seats.js'], {
    env: { ...env, GRANTBOOK_URL: dev.url, GRANTBOOK_TOKEN: dev.token },
  });
  expect(output).toBe('Only 10 left\nnamespaces 10\n');
});

it('synthesizes, with its bundles and the configuration in the assets', async () => {
  await succeed('node', ['app.js'], { env: { ...env, CDK_OUTDIR: 'out' } });
  const resources = templatesIn(join(cwd, 'out'), 'Entitlements.template.json').flatMap(({ json }) =>
    Object.values(json.Resources),
  );
  // One function of each template.
  for (const name of ['CheckAccess', 'CreateSubscription']) {
    const asset = join(
      cwd,
      'out',
      resources.find(({ Metadata }) => Metadata?.SamResourceId === name).Metadata['aws:asset:path'],
    );
    expect(readdirSync(asset)).toEqual(['config.json', 'index.js', 'package.json']);
    expect(JSON.parse(readFileSync(join(asset, 'config.json'), 'utf8')).selfService).toBe(false);
  }
});
