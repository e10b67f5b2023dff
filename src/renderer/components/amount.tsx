import { Fragment, type ReactNode } from 'react';
import {
  abridged,
  formatAmount,
  formatMoney,
  type Money,
  totalByToken,
} from '../../shared/amount.ts';
import type { Tone } from '../theme/tone.ts';
import classes from './amount.module.css';

/** Decimals past this are set smaller, so that eighteen of them do not drown the rest. */
const PROMINENT_DECIMALS = 6;
/** Up to this many small decimals never wrap. Alone on a line, they would read as “631 TON”. */
const SHORT_DUST = 3;

type Props = {
  of: Money;
  /** Marks a change of balance, so that a gain carries a plus sign. */
  signed?: boolean;
  tone?: Tone;
  /** Leaves the last decimals to the tooltip. Never for a screen that approves. */
  brief?: boolean;
};

type TotalsProps = Pick<Props, 'brief'> & { of: readonly Money[] };

/** An amount with its token, exact unless it is `brief`. */
export function Amount({ of: money, signed = false, tone, brief = false }: Props): ReactNode {
  const plus = signed && money.amount > 0n ? '+' : '';
  const units = brief ? abridged(money.amount, money.decimals) : money.amount;
  const digits = plus + formatAmount(units, money.decimals).replace('-', '−');
  const end = digits.includes('.') ? digits.indexOf('.') + 1 + PROMINENT_DECIMALS : digits.length;
  const token = <span className={classes.token}>{money.token}</span>;

  return (
    <span className={classes.amount} data-tone={tone} title={formatMoney(money)}>
      {digits.slice(0, end)}
      {digits.length > end ? (
        <span className={digits.length - end > SHORT_DUST ? classes.tail : undefined}>
          <span className={classes.dust}>{digits.slice(end)}</span> {token}
        </span>
      ) : (
        <> {token}</>
      )}
    </span>
  );
}

/** The total of each token, one to a line. */
export function Totals({ of: amounts, brief }: TotalsProps): ReactNode {
  return totalByToken(amounts).map((total) => (
    <div key={total.token}>
      <Amount of={total} brief={brief} />
    </div>
  ));
}

/** The total of each token, on one line. */
export function InlineTotals({ of: amounts, brief }: TotalsProps): ReactNode {
  return totalByToken(amounts).map((total, index) => (
    <Fragment key={total.token}>
      {index > 0 && ' '}
      <span className={classes.term}>
        {index > 0 && '+ '}
        <Amount of={total} brief={brief} />
      </span>
    </Fragment>
  ));
}
