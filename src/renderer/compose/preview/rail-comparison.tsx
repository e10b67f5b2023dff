import { Anchor, Radio, SegmentedControl, Text, Title, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import type { RailOffer, RailQuote, Ranking, TrackRecord } from '../../../shared/comparison.ts';
import { unpricedAmong, whyFirst } from '../../../shared/routing.ts';
import { inDeskWords, isoTime, listed, properName } from '../../../shared/words.ts';
import { useNetwork } from '../../api/network.ts';
import { useRails } from '../../api/rails.ts';
import { Amount } from '../../components/amount.tsx';
import { RailName } from '../../components/rail-name.tsx';
import { Tag } from '../../components/tag.tsx';
import { duration, shortTime } from '../../format/time.ts';
import classes from './rail-comparison.module.css';

type Props = {
  quotes: readonly RailQuote[];
  /** The rail that a person has pinned, or blank for the best. */
  pinned: string;
  rank: Ranking;
  onChange(choice: { rail: string } | { rank: Ranking }): void;
};

const RANKS = [
  { value: 'cost', label: 'Cheapest' },
  { value: 'speed', label: 'Fastest' },
] as const;

/** Every rail's terms for one transfer, best first. Choosing one pins it. */
export function RailComparison({ quotes, pinned, rank, onChange }: Props): ReactNode {
  const best = quotes.find(({ offer }) => offer)?.rail;
  const viewOf = useRails();
  const why = whyFirst({ ...useNetwork().defaults, rank }, quotes, (rail) => viewOf(rail).title);
  const { gas, fee } = unpricedAmong(quotes);
  const byCost = fee ? 'Likely cheapest' : gas ? 'Cheapest before gas' : 'Cheapest';
  const cheapest = why ? 'Best for the time' : byCost;
  const notes = [why, ...(rank === 'cost' ? [gas, fee] : [])].filter((note) => note !== null);

  // The form already shows a reason that bars every rail alike.
  const isBarred = quotes.every(({ reason }) => reason !== null && reason === quotes[0]?.reason);

  return (
    <section aria-label="Rails" className={classes.section}>
      <div className={classes.head}>
        <Title order={2} flex={1}>
          Rails
        </Title>
        {pinned && (
          <Anchor component="button" type="button" onClick={() => onChange({ rail: '' })}>
            Use the best
          </Anchor>
        )}
        <SegmentedControl<Ranking>
          aria-label="Rank by"
          size="xs"
          data={[...RANKS]}
          value={rank}
          onChange={(next) => onChange({ rank: next })}
        />
      </div>

      {notes.length > 0 && (
        <Text c="dimmed" size="xs">
          {notes.join(' ')}
        </Text>
      )}

      <Radio.Group
        label={<VisuallyHidden>Compared rails</VisuallyHidden>}
        labelProps={{ display: 'block' }}
        value={pinned || best}
        onChange={(rail) => onChange({ rail })}
      >
        <div className={classes.list}>
          {quotes.map(({ rail, offer, reason, record }) => (
            <Radio.Card
              key={rail}
              value={rail}
              disabled={!offer}
              className={classes.rail}
              withBorder={false}
            >
              <span className={classes.name}>
                <Radio.Indicator size="xs" disabled={!offer} />
                <RailName of={rail} />
                {rail === best && (
                  <Tag tone="good" label={rank === 'cost' ? cheapest : 'Fastest'} />
                )}
                {offer?.simulation.state === 'failed' && <Tag tone="bad" label="Would fail" />}
                {offer?.noRefund && <Tag tone="warn" label="No refund" />}
                {!offer && <Tag tone="neutral" label="No quote" />}
              </span>
              {offer && <Terms offer={offer} record={record} />}
              {!offer && !isBarred && reason && <Aside>{inDeskWords(reason)}</Aside>}
            </Radio.Card>
          ))}
        </div>
      </Radio.Group>
    </section>
  );
}

function Terms({ offer, record }: { offer: RailOffer; record: TrackRecord }): ReactNode {
  const { fee, total, gas, floor, seconds, unverified, gasless, destinationGas } = offer;

  return (
    <>
      <span className={classes.time}>{seconds === null ? 'No estimate' : duration(seconds)}</span>
      <Amount of={total ?? fee} />
      <Aside>
        At least <Amount of={floor} /> arrives
        {gasless
          ? ' · No gas'
          : total
            ? ' · Gas included'
            : gas && (
                <>
                  {' '}
                  · Gas <Amount of={gas} brief />
                </>
              )}
      </Aside>
      {destinationGas && (
        <Aside>
          Completing it takes up to <Amount of={destinationGas} brief /> on the destination
        </Aside>
      )}
      {offer.nativeFee && (
        <Aside>
          {total ? 'Includes' : 'Plus'} a fee of up to <Amount of={offer.nativeFee} brief />
        </Aside>
      )}
      <Aside>
        {refundGist(offer)} · {recordWords(record)}
      </Aside>
      {unverified.length > 0 && (
        <Aside>
          <span className={classes.caution}>Cannot be checked: {listed(unverified)}</span>
        </Aside>
      )}
    </>
  );
}

function Aside({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text component="span" c="dimmed" size="xs" className={classes.aside}>
      {children}
    </Text>
  );
}

function refundGist({ refund, noRefund }: RailOffer): string {
  if (noRefund) return 'Once sent, it can only be delivered';
  if (!refund) return 'Nothing is held';

  if (refund.toRecipientOn) return 'Refund may go to the recipient';

  const where = refund.chains.map(properName).join(' or ');
  if (refund.by === 'rail') return `Refunds itself on ${where}`;
  return `Refundable ${refund.from === null ? `on ${where}` : shortTime(isoTime(refund.from))}`;
}

function recordWords({ delivered, undelivered, medianSeconds }: TrackRecord): string {
  if (delivered + undelivered === 0) return 'Not used lately';

  const usually = medianSeconds === null ? '' : `, in ${duration(medianSeconds)}`;
  return `Delivered ${delivered} of ${delivered + undelivered}${usually}`;
}
