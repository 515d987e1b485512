// Where the service is known to differ from the model, which follows the contract. Histories steer around these
// requests. Delete each one as the service is mended.
import { monthOf } from './calendar.ts';
import { choiceOf, feeOf, termsIn } from './choices.ts';
import { compare } from './fractions.ts';
import { figuresOf } from './meters.ts';

const isKept = (model) => model.cutShort?.ended && model.isPaid(model.cutShort.base);

const DISPUTES = {
  'a count with rollover is begun in the month for which its plan waited': ({ holdings: [base], quotas }, choice) =>
    base?.waiting.plan && quotas.some((type) => termsIn(choice, type).rollover && !termsIn(base, type).limit),

  'a return in a later month of a year whose fee was kept gets only part of the usageCredit': (model) =>
    isKept(model) && model.cutShort.base.usageCredit && model.cutShort.ended.at < monthOf(model.cutShort).from,

  'a first part month is prorated on a plan with a minimum and no fee': ({ config, holdings }, choice) =>
    holdings.length === 0 && config.anchor && choice.minimum && compare(feeOf(choice), 0) === 0,

  'a customer who holds too much may make a change that leaves that limit as it is': (model, _, by) =>
    by === 'customer' && model.holdings.length > 0 && figuresOf(model, 'seats').limit < model.held.seats,

  'after a return to another plan at the same fee, a credit names a plan that was not charged': (model, choice) =>
    isKept(model) &&
    choice.plan !== model.cutShort.base.payment.plan &&
    compare(feeOf(choice), feeOf(model.cutShort.base)) === 0,
};

export function isDisputed(model, { kind, plan, body, by }) {
  if (kind !== 'take') return false;
  const choice = choiceOf(model.config, plan, body, body.quantity ?? model.sub?.base.quantity);
  return Object.values(DISPUTES).some((applies) => applies(model, choice, by));
}
