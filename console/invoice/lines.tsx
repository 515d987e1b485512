import type { ReactNode } from 'react';
import type { Invoice, InvoiceLine } from '../../shared/client/index.ts';
import { Decimal, sum } from '../../shared/domain/basics/money.ts';
import { formatDate, formatMoney, formatNumber } from '../parts/format.ts';
import './invoice.css';

/** An invoice, one that is to come, or only the lines of a preview. */
type Props = Pick<Invoice, 'lines' | 'currency'> & Partial<Pick<Invoice, 'amountDue' | 'state'>>;

function periodOf({ fromTimestamp: from, untilTimestamp: until }: InvoiceLine): string {
  return [...new Set([formatDate(from), formatDate(until)])].join(' to ');
}

function sumsOf({ lines, amountDue, state }: Props): [label: string, amount: string][] {
  const total = sum(lines.map(({ amount }) => amount));
  const sums: [string, string][] = [['Total', total.toFixed()]];
  if (amountDue === undefined) return sums;
  const carried = Decimal(amountDue).minus(total);
  const ofCredit = lines.some(({ kind }) => kind === 'refund') ? 'Paid back' : 'Carried to later invoices';
  if (!carried.eq(0)) sums.push([total.lt(0) ? ofCredit : 'Carried credit used', carried.toFixed()]);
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
