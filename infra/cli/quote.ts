import { Command } from 'commander';
import { MAX_QUANTITY } from '../../shared/api/schemas/access.ts';
import { MAX_PLAN_QUANTITY } from '../../shared/api/schemas/plan.ts';
import { describeFaults, Problem } from '../../shared/domain/basics/problem.ts';
import { type Config, own, type Reset } from '../../shared/domain/catalogue/config.ts';
import {
  type PlanChoice,
  QUOTED_DAYS,
  type Quote,
  type QuotedUsage,
  type QuoteRequest,
  quoteMonth,
} from '../../shared/domain/ledger/quote.ts';
import { loadConfigFile } from '../config/load.ts';
import { UserError } from '../input/user-error.ts';
import { configOption } from './options.ts';

interface QuoteOptions {
  config?: string;
  quantity?: string;
  addOn?: string[];
  json?: boolean;
}

function wholeNumber(name: string, text: string | undefined, least: number, most: number): number {
  if (/^\d+$/.test(text ?? '') && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new UserError(`${name}: Needs a quantity, in digits alone, from ${least} to ${most}`);
}

function pairsOf(texts: readonly string[]): [name: string, quantity: string | undefined][] {
  const seen = new Set<string>();
  return texts.map((text) => {
    const [name = '', quantity] = text.split(/=(.*)/s);
    if (seen.has(name)) throw new UserError(`${name}: Is given twice`);
    seen.add(name);
    return [name, quantity];
  });
}

function choiceOf(name: string, quantity: string | undefined): PlanChoice {
  return { name, quantity: quantity === undefined ? undefined : wholeNumber(name, quantity, 1, MAX_PLAN_QUANTITY) };
}

function requestOf(plan: string, usage: readonly string[], { quantity, addOn = [] }: QuoteOptions): QuoteRequest {
  return {
    plan: choiceOf(plan, quantity),
    addOns: pairsOf(addOn).map((pair) => choiceOf(...pair)),
    usage: pairsOf(usage).map(([name, text]) => ({ name, quantity: wholeNumber(name, text, 0, MAX_QUANTITY) })),
  };
}

function planNotes(name: string, config: Config): string[] {
  const { interval, default: isDefault, terms, subscriptionPeriod: days = -1 } = own(config.plans, name) ?? {};
  const isPaid = terms === 'paid' && !isDefault;
  const notes: [applies: unknown, note: string][] = [
    [isDefault, 'The default plan is free, and has no invoices.'],
    [terms === 'trial', 'A trial is free, and has no invoices.'],
    [interval === 'year', "The plan's fee is for the whole year. The other eleven months have only the other lines."],
    [isPaid && !interval, 'This plan has no interval, so it has no invoices. These are the sums of its charges.'],
    [isPaid && config.zuora, 'Zuora gets these charges, and makes the invoice with its own rounding.'],
    [days >= 0 && days < QUOTED_DAYS, `The plan ends after ${days} days, and so does this quote.`],
  ];
  return notes.filter(([applies]) => applies).map(([, note]) => note);
}

const RESET_NOTES: Partial<Record<Reset, string>> = {
  day: `the allowance is daily, so the usage is spread evenly over ${QUOTED_DAYS} days`,
  year: "the allowance is a year's, and this month begins with all of it",
  never: 'the allowance is given once, and this month begins with all of it',
};

function usageNotes({ entitlementType, pastLimit, resets }: QuotedUsage): string[] {
  const past = `${pastLimit} past the limit or budget would be refused, and are not charged`;
  return [...resets.flatMap((reset) => RESET_NOTES[reset] ?? []), ...(pastLimit > 0 ? [past] : [])].map(
    (note) => `${entitlementType}: ${note}.`,
  );
}

function tableOf({ lines, total, currency }: Quote): string[] {
  const rows = [
    ...lines.map(({ kind, description, quantity, amount }) => [description, kind === 'usage' ? quantity : '', amount]),
    [`Total in ${currency}`, '', total],
  ];
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column)))).join('  '),
  );
}

function quoteOrRefuse(request: QuoteRequest, config: Config): Quote {
  try {
    return quoteMonth(request, config);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const { reason, invalidFields = [] } = error.particulars;
    throw new UserError(reason ?? describeFaults(invalidFields));
  }
}

/** `seats=3` is what is used, and is easily taken for what is bought. */
function quantityNotes(plan: string, { usage }: Quote, { plans }: Config): string[] {
  const isShort = usage.some(
    ({ entitlementType, pastLimit }) => pastLimit > 0 && plans[plan]?.entitlements[entitlementType]?.perQuantity,
  );
  return isShort ? ['To buy more, raise --quantity.'] : [];
}

function quote(plan: string, usage: string[], options: QuoteOptions): void {
  const config = loadConfigFile(options.config);
  const quoted = quoteOrRefuse(requestOf(plan, usage, options), config);
  const notes = [
    ...planNotes(plan, config),
    ...quoted.usage.flatMap(usageNotes),
    ...quantityNotes(plan, quoted, config),
  ];
  if (options.json) console.log(JSON.stringify({ plan, ...quoted, notes }, undefined, 2));
  else console.log([...tableOf(quoted), ...(notes.length > 0 ? ['', ...notes] : [])].join('\n'));
}

export function quoteCommand(): Command {
  return new Command('quote')
    .description(`print a new customer's bill for a month of ${QUOTED_DAYS} days, with no service running`)
    .argument('<plan>', 'a base plan, or the default one')
    .argument('[type=quantity...]', 'what is used of a quota, or held of a capacity for the whole month')
    .option('--quantity <number>', 'how many of the plan are bought, such as seats')
    .option('--add-on <name[=quantity]>', 'an add-on; may be repeated', (text, before: string[] = []) => [
      ...before,
      text,
    ])
    .option('--json', 'print JSON')
    .addOption(configOption())
    .action(quote);
}
