import Box from '@cloudscape-design/components/box';
import type { ButtonProps } from '@cloudscape-design/components/button';
import type { ReactNode } from 'react';
import type { Invoice } from '../../shared/client/index.ts';
import { ChangeDialog } from '../account/change-dialog.tsx';
import { DialogButton } from '../account/scope.tsx';
import { formatMoney } from '../parts/format.ts';

const MARKS = [
  {
    state: 'paid',
    action: 'Mark paid',
    effect: (due: string) => `This records that you have received ${due}. It collects nothing.`,
  },
  {
    state: 'void',
    action: 'Void',
    effect: (due: string) =>
      `The customer no longer owes ${due}, and any carried credit that the invoice used is returned. No plan ends. If its time has since been credited, a further invoice takes that back.`,
  },
] as const;

export function MarkButtons({ invoice, variant }: { invoice: Invoice } & Pick<ButtonProps, 'variant'>): ReactNode {
  const { id, number, amountDue, currency } = invoice;
  if (invoice.state !== 'open') return null;
  return MARKS.map(({ state, action, effect }) => (
    <DialogButton
      key={state}
      variant={variant}
      ariaLabel={`${action}: invoice ${number}`}
      dialog={(close) => (
        <ChangeDialog
          title={`Mark invoice ${number} ${state}`}
          action={action}
          onClose={close}
          send={async (account) => {
            await account.markInvoice(id, state);
            return `Invoice ${number} is ${state}.`;
          }}
        >
          <Box>{effect(formatMoney(amountDue, currency))} It cannot be undone.</Box>
        </ChangeDialog>
      )}
    >
      {action}
    </DialogButton>
  ));
}
