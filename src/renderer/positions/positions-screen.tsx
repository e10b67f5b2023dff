import { Button } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { Landmark } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { Position } from '../../shared/positions.ts';
import { useApi } from '../api/api.tsx';
import { useMay } from '../api/me.ts';
import { useChainPollInterval, useNetwork } from '../api/network.ts';
import { Empty } from '../components/empty.tsx';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { Notice } from '../components/notice.tsx';
import { Screen } from '../components/screen.tsx';
import { paths } from '../routing/paths.ts';
import { PositionFigures } from './position-figures.tsx';
import { PositionTable } from './position-table.tsx';
import { WithdrawDialog } from './withdraw-dialog.tsx';

export function PositionsScreen(): ReactNode {
  const { data, error, isPending, refetch } = useQuery(
    useApi().positions.list.queryOptions({ refetchInterval: useChainPollInterval() }),
  );
  const { positions = [], troubles = [] } = data ?? {};
  // A copy, since withdrawing all takes the position off the list while its dialog is open.
  const [chosen, setChosen] = useState<Position | null>(null);

  return (
    <Screen title="Positions">
      <Failure title="The positions could not be read" error={error} onRetry={refetch} />
      {isPending && <Loading>Asking the markets…</Loading>}
      {troubles.length > 0 && (
        <Notice tone="warn" title="A chain gave no answer, so its positions are unknown">
          {troubles.join(' ')} Waybill keeps asking.
        </Notice>
      )}

      {positions.length > 0 && (
        <>
          <PositionFigures positions={positions} partial={troubles.length > 0} />
          <PositionTable positions={positions} onWithdraw={setChosen} />
        </>
      )}
      {data && positions.length === 0 && troubles.length === 0 && <NoPositions />}
      {chosen && <WithdrawDialog position={chosen} onClose={() => setChosen(null)} />}
    </Screen>
  );
}

function NoPositions(): ReactNode {
  const lends = useNetwork().chains.some(({ markets }) =>
    markets.some(({ kind }) => kind === 'aave-v3' || kind === 'erc4626'),
  );
  const compose = useMay('plan') && lends && (
    <Button component={Link} href={paths.compose}>
      Go to Compose
    </Button>
  );

  return (
    <Empty icon={Landmark} title="No positions yet" action={compose}>
      {!lends && 'An admin must first add a lending pool or a vault in Settings, under Chains. '}
      To open one, compose a transfer to one of your own accounts, and add a Lend or a Deposit
      action.
    </Empty>
  );
}
