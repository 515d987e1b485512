import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { claimsFrom } from '../support/licenses.ts';
import { cli, scratchFolder } from '../support/processes.ts';

const [cwd, removeFolder] = scratchFolder();
afterAll(removeFolder);
const license = (...args) => cli(['license', ...args], { cwd });
const write = (name, content) => writeFileSync(join(cwd, name), content);

it.each(['EdDSA', 'ES256'])('makes a %s key, signs with it and verifies', async (algorithm) => {
  const key = `${algorithm}.json`;
  const publicKey = JSON.parse((await license('keygen', '--out', key, '--algorithm', algorithm)).stdout);
  expect(statSync(join(cwd, key)).mode & 0o777).toBe(0o600);
  expect((await license('keygen', '--out', key)).stderr).toContain('never overwritten');

  const claims = claimsFrom(Date.now(), { product: 'Société' });
  write('claims.json', JSON.stringify(claims));
  write('signed.txt', (await license('sign', 'claims.json', '--key', key)).stdout);
  expect(await license('verify', 'signed.txt')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('licence key'),
  });
  write('grantbook.json', JSON.stringify({ licenseKeys: [publicKey] }));
  expect(JSON.parse((await license('verify', 'signed.txt')).stdout)).toEqual(claims);
});

it('refuses bad claims and a key that is none', async () => {
  write('claims.json', JSON.stringify(claimsFrom(0, { productSN: undefined })));
  expect((await license('sign', 'claims.json')).stderr).toContain('productSN: Is required');
  write('claims.json', JSON.stringify(claimsFrom(0)));
  expect((await license('sign', 'claims.json', '--key', 'claims.json')).stderr).toContain('is not a private');
});
