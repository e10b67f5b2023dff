import { Group } from '@mantine/core';
import { Link2 } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import type { SettingsView } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { useNetwork } from '../../api/network.ts';
import { Allowed } from '../../components/allowed.tsx';
import { Empty } from '../../components/empty.tsx';
import { Failure } from '../../components/failure.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { CHAIN_SECTIONS } from '../../rails/registry.ts';
import { useQueryString } from '../../routing/use-query-string.ts';
import { RemoveButton } from '../remove-button.tsx';
import { Topic } from '../topic.tsx';
import { AddChainDialog } from './add-chain-dialog.tsx';
import { ChainForm } from './chain-form.tsx';
import { ChainList } from './chain-list.tsx';
import { Contracts } from './contracts.tsx';
import { SolanaForm, TronForm } from './fee-cap-forms.tsx';
import { Feeds } from './feeds.tsx';
import { Markets } from './markets.tsx';
import { Nodes } from './nodes.tsx';
import { PresetsDialog } from './presets-dialog.tsx';
import { Tokens } from './tokens.tsx';
import { TonChain } from './ton-chain.tsx';
import { useHealth } from './use-health.ts';

export function ChainsTab({
  settings: { chains, tonChains, tronChains, solanaChains, presets },
}: {
  settings: SettingsView;
}): ReactNode {
  const query = useQueryString();
  const everyChain = [...chains, ...tonChains, ...tronChains, ...solanaChains];
  const health = useHealth(everyChain);
  const network = useNetwork();
  const shown = network.chains.find(({ name }) => name === query.get('chain')) ?? network.chains[0];
  const isShown = ({ name }: { name: string }): boolean => name === shown?.name;
  const chain = chains.find(isShown);
  const tron = tronChains.find(isShown);
  const solana = solanaChains.find(isShown);
  const nodes = everyChain.find(isShown);
  const ownHealth = health.data?.find((each) => each.chain === shown?.name);
  const show = (name: string): void => query.replace({ chain: name });

  return (
    <>
      <Group align="start" justify="space-between" wrap="nowrap">
        <ChainList chains={network.chains} current={shown?.name} health={health.data} />
        <Allowed to="administer">
          {presets.length > 0 && (
            <DialogButton
              flex="none"
              ml="auto"
              dialog={(close) => <PresetsDialog presets={presets} onClose={close} onAdded={show} />}
            >
              Add a known chain
            </DialogButton>
          )}
          <DialogButton
            flex="none"
            dialog={(close) => <AddChainDialog onClose={close} onAdded={show} />}
          >
            Add a chain
          </DialogButton>
        </Allowed>
      </Group>
      <Failure
        title="The nodes could not be checked"
        error={health.error}
        onRetry={health.refetch}
      />

      <Allowed to="administer">
        {nodes && <Nodes key={`nodes of ${nodes.name}`} chain={nodes} health={ownHealth} />}
        {shown?.family === 'ton' && <TonChain key={shown.name} chain={shown} />}
        {chain && (
          <Fragment key={chain.name}>
            <Tokens chain={chain} />
            <Markets chain={chain.name} />
            <Feeds chain={chain} />
            <Contracts chain={chain.name} health={ownHealth} />
            <ChainForm chain={chain} />
          </Fragment>
        )}
        {tron && (
          <Fragment key={tron.name}>
            <Tokens chain={tron} />
            <TronForm chain={tron} />
          </Fragment>
        )}
        {solana && (
          <Fragment key={solana.name}>
            <Tokens chain={solana} />
            <SolanaForm chain={solana} />
          </Fragment>
        )}
        {shown && (
          <Topic title="Remove this chain" about="With its nodes and its tokens.">
            <div>
              <RemoveButton
                key={shown.name}
                noun="chain"
                name={properName(shown.name)}
                change={{ kind: 'remove-chain', chain: shown.name }}
                trigger={{ size: 'xs' }}
              >
                Nothing can be paid from it or to it, and balances on it are no longer shown.
              </RemoveButton>
            </div>
          </Topic>
        )}
      </Allowed>
      {!shown && (
        <Empty icon={Link2} title="No chains yet">
          Add one with the URL of a node, and then the tokens that you pay in.
        </Empty>
      )}
      {Object.entries(CHAIN_SECTIONS).map(([rail, Section]) => (
        <Section key={rail} chain={shown?.name} />
      ))}
    </>
  );
}
