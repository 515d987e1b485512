import { Command } from 'commander';
import type { AccountClient } from '../../../shared/client/account.ts';
import type { GrantbookClient } from '../../../shared/client/client.ts';
import type { Invoice } from '../../../shared/client/types.ts';
import { isSame } from '../../../shared/domain/basics/canonical.ts';
import { inParallel } from '../../../shared/runtime/parallel.ts';
import { urlOption } from '../local-call.ts';
import { asVendor, CALLS_AT_ONCE, tokenOption, type VendorOptions } from '../vendor.ts';
import { type Books, findingsIn } from './findings.ts';

const MOST_READINGS = 5;

async function readBooks(account: AccountClient): Promise<Books> {
  const invoices: Invoice[] = [];
  for await (const invoice of account.listInvoices()) invoices.push(invoice);
  return { invoices, balance: await account.getBalance() };
}

/** An invoice may be issued or paid between two calls, so a finding counts only if the books then read the same again. */
async function auditAccount(account: AccountClient): Promise<string[]> {
  let earlier: Books | undefined;
  for (let readings = 0; readings < MOST_READINGS; readings++) {
    const books = await readBooks(account);
    const findings = findingsIn(books);
    if (findings.length === 0 || isSame(books, earlier)) return findings;
    earlier = books;
  }
  return ['its books kept changing while they were read; run the audit again'];
}

/** An account that has had only one-off invoices is not in the list of accounts. */
async function accountIds(client: GrantbookClient): Promise<Set<string>> {
  const ids = new Set<string>();
  for (const list of [client.listAccounts(), client.listAllInvoices()])
    for await (const { accountID } of list) ids.add(accountID);
  return ids;
}

async function audit(client: GrantbookClient): Promise<void> {
  const ids = await accountIds(client);
  let faulty = 0;
  await inParallel(ids, CALLS_AT_ONCE, async (id) => {
    const findings = await auditAccount(client.account(id));
    for (const finding of findings) console.log(`${id}: ${finding}`);
    if (findings.length > 0) faulty++;
  });
  console.log(`Accounts read: ${ids.size}. With findings: ${faulty}.`);
  if (faulty > 0) process.exitCode = 1;
}

export function auditCommand(): Command {
  return new Command('audit')
    .description("check every account's balance, invoice numbers and credits, and change nothing")
    .addOption(urlOption("the API's URL"))
    .addOption(tokenOption())
    .action((options: VendorOptions) => asVendor(options, audit));
}
