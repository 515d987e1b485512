import type { ReactNode } from 'react';
import type { Invoice, InvoiceLine } from '../../shared/client/index.ts';
import { Decimal, sum } from '../../shared/domain/basics/money.ts';
import { formatDate, formatMoney, formatNumber } from '../parts/format.ts';
import './invoice.css';

/** An invoice, one that is to come, or only the lines of a preview. */
type Props = Pick<Invoice, 'lines' | 'currency'> & Partial<Pick<Invoice, 'amountDue' | 'state' | 'payout'>>;

const PAYOUTS: Record<NonNullable<Invoice['payout']>, string> = {
  vendor: 'Yours to pay back',
  pending: 'To be paid back through Stripe',
  stripe: 'Paid back through Stripe',
  failed: 'Not paid back, and carried as credit',
};

function periodOf({ fromTimestamp: from, untilTimestamp: until }: InvoiceLine): string {
  return [...new Set([formatDate(from), formatDate(until)])].join(' to ');
}

function sumsOf({ lines, amountDue, state, payout }: Props): [label: string, amount: string][] {
  const total = sum(lines.map(({ amount }) => amount));
  const sums: [string, string][] = [['Total', total.toFixed()]];
  if (amountDue === undefined) return sums;
  const carried = Decimal(amountDue).minus(total);
  const ofCredit = payout ? PAYOUTS[payout] : 'Credit to the account';
  if (!carried.eq(0)) sums.push([total.lt(0) ? ofCredit : 'Credit used', carried.toFixed()]);
  const isSettled = (state === 'paid' || state === 'void') && Number(amountDue) > 0;
  if (isSettled) sums.push([state === 'paid' ? 'Paid' : 'Voided', `-${amountDue}`]);
  return [...sums, ['Amount due', isSettled ? '0' : amountDue]];
}

export function Lines(props: Props): ReactNode {
  const { lines, currency } = props;
  return (
    <table className="invoice-lines">
      <thead>
        <tr>
          <th scope="col">Description</th>
          <th scope="col">Quantity</th>
          <th scope="col">Amount</th>
        </tr>
      </thead>
      <tbody>
        {lines.map((line, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: lines have no id, and never move
          <tr key={index}>
            <td>
              <bdi>{line.description}</bdi>
              <div className="invoice-aside">{periodOf(line)}</div>
            </td>
            <td>{formatNumber(line.quantity)}</td>
            <td>{formatMoney(line.amount, currency)}</td>
          </tr>
        ))}
      </tbody>
      <tfoot>
        {sumsOf(props).map(([label, amount]) => (
          <tr key={label}>
            <th scope="row" colSpan={2}>
              {label}
            </th>
            <td>{formatMoney(amount, currency)}</td>
          </tr>
        ))}
      </tfoot>
    </table>
  );
}
