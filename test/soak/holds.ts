import { contentOf } from '../../shared/table/item.ts';

/** The invoice as a call would commit it. A void or a refund may first commit others, whose bills were waiting. */
function writtenBy({ input }, id) {
  const item = input.TransactItems?.find(({ Put }) => Put?.Item.sk.S === `INVOICE#${id}`)?.Put.Item;
  return item && contentOf({ data: item.data.S }).view;
}

/** Holds commits back on their way to the table, so that a race or a kill meets them however fast the machine is. */
export function startHolding(proxy) {
  const [{ fault }, holds] = [proxy, new Set()];
  proxy.fault = (call) => [...holds].map((hold) => hold(call)).find(Boolean) ?? fault(call);

  return {
    /** Holds what `caller` commits of an invoice until each of the `requests` has come that far, and `meanwhile` has run. */
    together(caller, id, requests, meanwhile) {
      const [outcomes, full] = [new Set(), Promise.withResolvers()];
      const released = full.promise.then(meanwhile).then(() => void holds.delete(hold));
      function hold(call) {
        const invoice = call.caller === caller && writtenBy(call, id);
        if (!invoice) return;
        // A request may try more than once, but no two ask for the same amount.
        if (outcomes.add(invoice.amountRefunded).size === requests.length) full.resolve();
        return released;
      }
      holds.add(hold);
      // One that fails before its commit must not leave the others waiting.
      return Promise.all(requests.map((send) => send().finally(full.resolve)));
    },
    stop() {
      proxy.fault = fault;
    },
  };
}
