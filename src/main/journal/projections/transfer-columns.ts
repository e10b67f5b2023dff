import { magnitudeOf } from '../../../shared/amount.ts';
import { unique } from '../../../shared/collections.ts';
import { lookAlikeKey } from '../../../shared/families/addresses.ts';
import { payeeKeyOf } from '../../../shared/payee.ts';
import {
  feeOf,
  invoiceTermsOf,
  maxSpendOf,
  type Plan,
  type Row,
  termsOf,
  wholeTermsOf,
} from '../../../shared/transfer.ts';
import { deliverySeconds, needOf, type TransferState } from '../../../shared/transfer-state.ts';
import { encode } from '../model/json.ts';
import { withFamilies } from '../model/stored-plan.ts';
import { flag, type Tables } from '../model/tables.ts';

type Columns<Name extends keyof Tables['transfers']> = Pick<Tables['transfers'], Name>;

type TermColumn =
  | 'reference'
  | 'terms'
  | 'payment'
  | 'part'
  | 'whole_terms'
  | 'invoice_terms'
  | 'payee'
  | 'recipient'
  | 'ends'
  | 'chain'
  | 'token'
  | 'decimals'
  | 'amount'
  | 'magnitude'
  | 'has_actions'
  | 'words';
type PlanColumn =
  | 'from_chain'
  | 'from_token'
  | 'from_decimals'
  | 'fee_magnitude'
  | 'account'
  | 'outlay'
  | 'rail'
  | 'order_id';
type StateColumn =
  | 'state_event'
  | 'completable'
  | 'paid_by_refund'
  | 'status'
  | 'final'
  | 'watched'
  | 'reclaim'
  | 'reclaim_amount'
  | 'need'
  | 'origin_tx'
  | 'evidence'
  | 'signed_at'
  | 'seconds';

/** What never changes once a transfer is planned. */
export function termColumns(id: string, row: Row, plan: Plan): Columns<TermColumn> {
  return {
    reference: row.reference,
    terms: termsOf(plan),
    payment: row.part?.payment ?? null,
    part: row.part?.index ?? 0,
    whole_terms: row.part ? wholeTermsOf({ row, plan }) : null,
    invoice_terms: invoiceTermsOf(row, plan),
    payee: payeeKeyOf(row),
    recipient: row.recipient,
    ends: lookAlikeKey(row.recipient),
    chain: row.chain,
    token: row.token,
    decimals: row.decimals,
    amount: row.amount.toString(),
    magnitude: magnitudeOf(row),
    has_actions: flag(row.instructions !== undefined),
    words: [id, row.reference, row.memo, ...(row.name ? [row.name] : []), row.recipient]
      .join('\n')
      .toLowerCase(),
  };
}

export function planColumns(plan: Plan): Columns<PlanColumn> {
  const { chain, token, decimals } = plan.from;

  return {
    from_chain: chain,
    from_token: token,
    from_decimals: decimals,
    fee_magnitude: magnitudeOf({ amount: feeOf(plan), decimals }),
    account: plan.account,
    outlay: encode(maxSpendOf(withFamilies(plan))),
    rail: plan.rail,
    order_id: plan.orderId,
  };
}

/** `seq` is that of the event which holds the state. */
export function stateColumns(standing: TransferState, seq: number): Columns<StateColumn> {
  return {
    state_event: seq,
    completable: flag(standing.completable === true),
    paid_by_refund: flag(standing.paidByRefund === true),
    status: standing.status,
    final: flag(standing.final),
    watched: flag(standing.watched),
    reclaim: standing.reclaim?.state ?? null,
    reclaim_amount: standing.reclaim?.amount.toString() ?? null,
    need: needOf(standing),
    origin_tx: standing.originTx,
    evidence: unique([
      standing.originTx,
      standing.operation?.id,
      ...standing.stages.flatMap(({ tx, orderId }) => (orderId ? [tx, orderId] : tx)),
    ])
      .join('\n')
      .toLowerCase(),
    signed_at: standing.stages.find(({ name }) => name === 'signed')?.at ?? null,
    seconds: deliverySeconds(standing),
  };
}
