// Rules about the source itself, which no compiler holds it to.
import { globSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './support/processes.ts';

const sourcesIn = (folder) =>
  globSync(`${folder}/**/*.{ts,tsx}`, { cwd: ROOT }).map((path) => ({
    path: path.replaceAll('\\', '/'),
    text: readFileSync(`${ROOT}/${path}`, 'utf8'),
  }));

/** Types count too. The project's own modules go by their path from the root. */
const importsIn = (folder) =>
  sourcesIn(folder).flatMap(({ path, text }) =>
    [...text.matchAll(/(?:\bfrom |\bimport\(?\s*)'([^']+)'/g)].map(([, name]) => ({
      path,
      imported: name.startsWith('.') ? posix.join(posix.dirname(path), name) : name,
    })),
  );

it.each([
  ['infra', /^test\//],
  ['functions', /^(test|infra)\//],
  ['console', /^(test|infra|functions)\/|^shared\/(?!client\/|domain\/)|^node:/],
  ['shared', /^(test|infra|functions)\//],
  ['shared/domain', /^shared\/(?!domain\/)|aws-|@aws|@middy|^node:(?!crypto$)/],
  ['shared/table', /^shared\/repositories\//],
  ['shared/runtime', /^shared\/auth\//],
])('%s imports nothing like %s', (folder, forbidden) => {
  const imports = importsIn(folder).filter(({ imported }) => !imported.startsWith(`${folder}/`));
  expect(imports).not.toEqual([]);
  expect(imports.filter(({ imported }) => forbidden.test(imported))).toEqual([]);
});

const ROOMS = [
  ...['basics', 'catalogue', 'audit', 'accounts', 'rating', 'metering', 'licenses', 'grants'],
  ...['fees', 'subscriptions', 'ledger', 'payments', 'marketplaces', 'directory'],
];

it("the domain's rooms stand in a line, and each imports only from those before it", () => {
  const placeOf = (path) => ROOMS.indexOf(path.split('/')[2]);
  expect(sourcesIn('shared/domain').flatMap(({ path }) => (placeOf(path) < 0 ? [path] : []))).toEqual([]);
  expect(importsIn('shared/domain').filter(({ path, imported }) => placeOf(imported) > placeOf(path))).toEqual([]);
});

// A whole UUID or key only has to differ from the others. Less than that can collide, or decide a test by chance.
it('no test draws a number without a seed, or shortens a random id', () => {
  const unseeded = /Math\.random\(|\brandom(Int|Bytes)\(|randomUUID\(\)\.(slice|substring|split)/;
  expect(sourcesIn('test').flatMap(({ path, text }) => (unseeded.test(text) ? [path] : []))).toEqual([]);
});
