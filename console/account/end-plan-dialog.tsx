import Box from '@cloudscape-design/components/box';
import RadioGroup from '@cloudscape-design/components/radio-group';
import { type ReactNode, useState } from 'react';
import type { Plan, PriceList } from '../../shared/client/index.ts';
import { formatDate } from '../parts/format.ts';
import { ChangeDialog } from './change-dialog.tsx';
import { Field } from './field.tsx';
import { listedPlan, titleOf, whatIsCalledOff, whatWaits, withQuantity } from './plan-words.ts';

interface Props {
  held: Plan;
  prices: PriceList;
  onClose: () => void;
}

function afterwards(held: Plan, prices: PriceList): string {
  if (held.addOn) return 'The base plan stays as it is.';
  const fallback = prices.items.find((plan) => plan.default);
  const hasGrace =
    held.status !== 'trialing' && (held.outdated || (listedPlan(prices, held.plan)?.gracePeriod ?? 0) > 0);
  return [
    'Any add-ons end with it, and the usage that is left is billed.',
    `With no other plan, the account ${fallback ? `is then on ${titleOf(fallback)}` : 'keeps only its grants and licences'}.`,
    hasGrace ? 'Its free units stay usable through any grace period.' : '',
  ].join(' ');
}

export function EndPlanDialog({ held, prices, onClose }: Props): ReactNode {
  const [when, setWhen] = useState<'now' | 'period-end'>('period-end');
  const [title, date, hasFee] = [titleOf(held), formatDate(held.periodUntilTimestamp), Number(held.fee) > 0];
  return (
    <ChangeDialog
      title={`End ${title}`}
      action={when === 'now' ? 'End now' : `End on ${date}`}
      values={{ when }}
      onClose={onClose}
      send={async (account) => {
        await account.endPlan(held.plan, when);
        return when === 'now' ? `${title} has ended.` : `${title} ends on ${date}.`;
      }}
    >
      <Field name="when" label="When">
        <RadioGroup
          value={when}
          onChange={({ detail }) => setWhen(detail.value === 'now' ? 'now' : 'period-end')}
          items={[
            {
              value: 'period-end',
              label: `With its period, on ${date}`,
              description: 'It stays in force until then, and you can still call the end off.',
            },
            {
              value: 'now',
              label: 'Now',
              description: hasFee
                ? 'The unused part of the fee is credited, towards later invoices.'
                : 'There is no fee to credit.',
            },
          ]}
        />
      </Field>
      <Box>
        {afterwards(held, prices)} {whatIsCalledOff(held, undefined, prices)}
      </Box>
    </ChangeDialog>
  );
}

export function KeepPlanDialog({ held, prices, onClose }: Props): ReactNode {
  return (
    <ChangeDialog
      title={`Keep ${withQuantity(held)}`}
      action="Keep the plan"
      onClose={onClose}
      send={async (account) => {
        // An end that the plan's own length or its base plan sets is not called off.
        const waits = whatWaits(await account.setPlan(held.plan), prices);
        return `${withQuantity(held)} stays in force. ${waits ?? ''}`;
      }}
    >
      <Box>
        {whatIsCalledOff(held, { ...held, next: undefined, endsTimestamp: undefined }, prices)} Nothing is invoiced now.
      </Box>
    </ChangeDialog>
  );
}
