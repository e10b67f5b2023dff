import { unique } from '../../../../../shared/collections.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { FAMILIES } from '../../../../../shared/families/registry.ts';
import { quoted } from '../../../../../shared/parsed.ts';
import { acceptsOn, type Payee } from '../../../../../shared/payee.ts';
import { type Problem, rowProblem } from '../../../../../shared/problem.ts';
import { listed } from '../../../../../shared/words.ts';

/** Rows that pay a payee at an address, on a chain or with a memo that their entry does not list. */
export function addressBookCautions(book: readonly Payee[], drafts: readonly Draft[]): Problem[] {
  const byId = new Map(book.map((payee) => [payee.id, payee]));
  const withMemo = Map.groupBy(
    book.flatMap(({ addresses }) => addresses.filter(({ comment }) => comment !== null)),
    ({ address }) => address,
  );

  return drafts.flatMap(({ row, plan: { to } }) => {
    const { recipient, riders } = row;
    const payee = byId.get(row.payee ?? '');
    if (!payee) {
      // It would have a payee if its memo were a listed one.
      const message = `${recipient} is in the address book only with a memo, and the row has ${riders?.comment ? 'another' : 'none'}. An exchange credits a deposit by its memo.`;
      return withMemo.has(recipient) &&
        FAMILIES[to.family].carriesComment &&
        !withMemo.get(recipient)?.some(({ comment }) => comment === riders?.comment)
        ? rowProblem(row, 'changed_address', message, 'comment')
        : [];
    }

    const name = quoted(payee.name);
    const own = payee.addresses.filter(({ address }) => address === recipient);
    if (own.length === 0) {
      const theirs = listed(unique(payee.addresses.map(({ address }) => address)));
      const message = `The address book has ${theirs} for ${name}, and the row pays ${recipient}. Confirm the change with them, by a way that you already trust.`;
      return rowProblem(row, 'changed_address', message, 'recipient');
    }

    const here = own.filter((each) => acceptsOn(each, to.chain, to.family));
    if (here.length === 0) {
      const chains = listed(own.flatMap(({ chain }) => chain ?? []));
      const message = `${name} takes money at this address on ${chains}, and the row pays on ${to.chain}. An exchange or a contract wallet may have nothing there.`;
      return rowProblem(row, 'unlisted_chain', message, 'chain');
    }

    const memos = here.flatMap(({ comment }) => comment ?? []);
    if (memos.length < here.length || memos.some((memo) => memo === riders?.comment)) return [];

    const given = riders?.comment === undefined ? 'none' : quoted(riders.comment);
    const message = `The memo of ${name} is ${listed(memos.map(quoted))}, and the row has ${given}. An exchange credits a deposit by its memo.`;
    return rowProblem(row, 'changed_address', message, 'comment');
  });
}
