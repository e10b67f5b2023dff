import type { ReactNode } from 'react';
import type { Money } from '../../../shared/amount.ts';
import type { Review } from '../../../shared/batch.ts';
import { nativeFeesOfReview } from '../../../shared/batch.ts';
import type { Screening } from '../../../shared/screening/lists.ts';
import { spokenScreening } from '../../../shared/screening/words.ts';
import { Totals } from '../../components/amount.tsx';
import { Figure, Figures } from '../../components/figures.tsx';
import type { Tone } from '../../theme/tone.ts';
import { simulationOf } from './simulation.ts';

export function ReviewFigures({ review }: { review: Review }): ReactNode {
  const plain = review.payouts.filter(({ intoActions }) => !intoActions);
  const acted = review.payouts.filter(({ intoActions }) => intoActions);
  const tolls = nativeFeesOfReview(review);
  const fees = [...feesOf(review), ...tolls];
  // Some of what is attached to a message on TON comes back, and a fee limit is seldom reached.
  const hasNativeFees = tolls.length > 0;
  const simulation = simulationOf(review);

  return (
    <Figures>
      {plain.length > 0 && (
        <Figure label="Recipients receive">
          <Totals of={plain} />
        </Figure>
      )}
      {acted.length > 0 && (
        <Figure label="Goes into actions">
          <Totals of={acted} />
        </Figure>
      )}
      <Figure label={hasNativeFees ? 'Fees on top, at most' : 'Fees, on top'}>
        {fees.length > 0 ? <Totals of={fees} /> : 'None'}
      </Figure>
      <Figure label="Transfers">{review.transfers.toLocaleString('en-US')}</Figure>
      <Figure label={review.gas.some(({ bySafe }) => bySafe) ? 'Files for the Safe' : 'Signatures'}>
        {review.signatures.toLocaleString('en-US')}
      </Figure>
      <Figure label="Simulation" tone={simulation.tone}>
        {simulation.label}
      </Figure>
      {review.screening && <ScreeningFigure {...review.screening} />}
    </Figures>
  );
}

const SCREENING_BADGES: Record<Screening['state'], { label: string; tone?: Tone }> = {
  clear: { label: 'Clear', tone: 'good' },
  listed: { label: 'Listed', tone: 'bad' },
  unchecked: { label: 'Unchecked' },
};

function ScreeningFigure(screening: Screening): ReactNode {
  const { label, tone } = SCREENING_BADGES[screening.state];
  return (
    <Figure label="Screening" tone={tone}>
      <span title={spokenScreening(screening)}>{label}</span>
    </Figure>
  );
}

function feesOf({ outflows }: Review): Money[] {
  return outflows
    .filter(({ fees }) => fees > 0n)
    .map(({ fees, token, decimals }) => ({ amount: fees, token, decimals }));
}
