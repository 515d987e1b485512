import { subscription } from '../../shared/api/schemas/subscription.ts';
import { listSubscriptions } from '../../shared/api/subscriptions.ts';
import { fieldsOf } from '../../shared/collection/fields.ts';
import { listPage } from '../../shared/collection/list.ts';
import { showSubscription } from '../../shared/domain/subscriptions/view.ts';
import { route } from '../../shared/http/route.ts';
import { subscriptionSourceOf } from '../../shared/repositories/subscriptions.ts';
import { keys } from '../../shared/table/keys.ts';
import { listingOf } from '../../shared/table/listing.ts';

const collection = { type: 'application/astra-subscriptions', version: '1.2', fields: fieldsOf(subscription) };

export const handler = route(listSubscriptions, (call) => {
  const now = Date.now();
  return listPage(collection, call, () =>
    listingOf(call.table, keys.subscription(call.account), (item) =>
      showSubscription(subscriptionSourceOf(item).record, now),
    ),
  );
});
