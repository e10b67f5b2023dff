import type { EventKind, EventOf } from '../model/events.ts';
import type { Db } from '../model/tables.ts';
import { accountProjections } from './accounts.ts';
import { batchProjections } from './batches.ts';
import { bookProjections } from './books.ts';
import { caseProjections } from './cases.ts';
import { changeProjections } from './changes.ts';
import { contactProjections } from './contacts.ts';
import { policyProjections } from './policy.ts';
import type { Projection, Projections } from './projection.ts';
import { recipeProjections } from './recipes.ts';
import { remedyProjections } from './remedies.ts';
import { ruleProjections } from './rules.ts';
import { screeningProjections } from './screening.ts';
import { transactionProjections } from './transactions.ts';
import { transferProjections } from './transfers.ts';

/** A new kind of event does not compile until it has a projection here. */
const PROJECTIONS: Projections<EventKind> = {
  ...accountProjections,
  ...batchProjections,
  ...caseProjections,
  ...bookProjections,
  ...contactProjections,
  ...policyProjections,
  ...changeProjections,
  ...recipeProjections,
  ...remedyProjections,
  ...screeningProjections,
  ...ruleProjections,
  ...transactionProjections,
  ...transferProjections,
};

/** Applies an event to the tables, and returns its subject. Call it inside `keepingLookUps`. */
export async function project<Kind extends EventKind>(
  db: Db,
  event: EventOf<Kind>,
  at: string,
  seq: number,
): Promise<string> {
  const kind: Kind = event.kind;
  // `audit verify` replays stored text, which may name any kind.
  if (!Object.hasOwn(PROJECTIONS, kind)) throw new Error(`no event has the kind ${kind}`);

  const { subjectOf, apply }: Projection<Kind> = PROJECTIONS[kind];
  await apply(db, event, at, seq);
  return subjectOf(event);
}
