import type { Draft } from '../../../../shared/draft.ts';
import { type Findings, mergeFindings } from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { approvalNotice } from '../../controls/approvals/quorum.ts';
import type { Desk } from '../../model/desk.ts';
import { type Assessment, assess } from './assess.ts';
import { actionFindings } from './cautions/actions.ts';
import { cautionsOn } from './cautions/cautions.ts';
import { withOtherChains } from './origins/advice.ts';

export type ForReview = Findings & {
  drafts: readonly Draft[];
  superseded: readonly Transfer[];
  /** The transfer that each row resends, if any. */
  predecessors?: ReadonlyMap<Row, string | null>;
};

/** All that a person is shown before approving: what was found so far, the checks, and the cautions. */
export async function reviewDrafts(
  desk: Desk,
  views: ChainViews,
  given: ForReview,
): Promise<Pick<Assessment, 'drafts' | 'review'>> {
  const replaced = [
    ...given.superseded.map(({ id }) => id),
    ...(given.predecessors?.values() ?? []),
  ].filter((id) => id !== null);
  const { drafts, review } = await assess(desk, views, given.drafts, { forReview: true });
  const warnings = await cautionsOn(desk, views, given.drafts, replaced);

  // A row that got no new price keeps its expired order. That it would revert is not a second
  // error.
  const unpriced = new Set(
    given.errors.flatMap(({ code, line }) => (code === 'price_moved' ? line : [])),
  );
  const errors = (await withOtherChains(desk, drafts, review)).filter(
    ({ code, line }) => code !== 'would_revert' || !unpriced.has(line),
  );

  return {
    drafts,
    review: {
      ...review,
      ...mergeFindings(
        given,
        { ...review, errors },
        { warnings },
        { warnings: await approvalNotice(desk, review, drafts) },
        ...drafts.map((draft) => actionFindings(desk.config, draft)),
      ),
    },
  };
}
