import { Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type Money, totalByToken } from '../../shared/amount.ts';
import type { Tally } from '../../shared/overview.ts';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useNetwork } from '../api/network.ts';
import { Amount, InlineTotals } from '../components/amount.tsx';
import { Failure } from '../components/failure.tsx';
import { Figure, Figures } from '../components/figures.tsx';
import { useActivity, usePeriod } from './use-activity.ts';
import { useHoldings } from './use-holdings.ts';

/** How much is held, moving, owed and paid. */
export function Headlines(): ReactNode {
  const totals = useQuery(useApi().overview.totals.queryOptions());
  const activity = useActivity();
  const period = usePeriod();

  const days = activity.data?.days;

  return (
    <>
      <Failure title="The totals could not be read" error={totals.error} onRetry={totals.refetch} />
      <Figures>
        <Held />
        <Tallied label="On the way" tally={totals.data?.onTheWay} failed={totals.isError} />
        <Tallied label="Due back" tally={totals.data?.dueBack} failed={totals.isError} />
        <Tallied
          label={`Delivered in ${days?.length ?? period} days`}
          tally={activity.data?.total}
          failed={activity.isError}
        />
      </Figures>
    </>
  );
}

function Held(): ReactNode {
  const { data: holdings, isError } = useHoldings();
  if (!holdings) return <Figure label="In the accounts">{isError ? 'Unknown' : '…'}</Figure>;

  const amounts = holdings.flatMap((holding) => ('tokens' in holding ? holding.tokens : []));
  const partial = holdings.some((holding) => 'trouble' in holding);
  const known = amounts.some(({ amount }) => amount > 0n);

  return (
    <Figure label={partial && known ? 'In the accounts, at least' : 'In the accounts'}>
      {partial && !known ? 'Unknown' : <Sum of={amounts} />}
    </Figure>
  );
}

type TalliedProps = { label: string; tally: Tally | undefined; failed: boolean };

function Tallied({ label, tally, failed }: TalliedProps): ReactNode {
  if (!tally) return <Figure label={label}>{failed ? 'Unknown' : '…'}</Figure>;

  const { transfers, amounts } = tally;
  return (
    <Figure label={transfers > 0 ? `${label} · ${counted(transfers, 'transfer')}` : label}>
      <Sum of={amounts} />
    </Figure>
  );
}

/** Tokens are in config.json's order, so that the figures are easy to compare. Native coins come last. */
function Sum({ of: amounts }: { of: readonly Money[] }): ReactNode {
  const order = useNetwork().chains.flatMap(({ tokens }) => tokens.map(({ token }) => token));
  const placeOf = ({ token }: Money): number =>
    order.includes(token) ? order.indexOf(token) : order.length;
  const [first, ...rest] = totalByToken(amounts)
    .filter(({ amount }) => amount > 0n)
    .sort((a, b) => placeOf(a) - placeOf(b));
  if (!first) return 'Nothing';

  return (
    <>
      <Amount of={first} brief />
      {rest.length > 0 && (
        <Text size="xs" fw={400}>
          + <InlineTotals of={rest} brief />
        </Text>
      )}
    </>
  );
}
