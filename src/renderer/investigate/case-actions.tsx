import { Button } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Diagnosed } from '../../shared/investigation.ts';
import { useApi } from '../api/api.tsx';
import { familyOn, useNetwork } from '../api/network.ts';
import { useRail } from '../api/rails.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { NotSaved } from '../components/not-saved.tsx';
import { saveFile } from '../components/save-file.ts';
import { useOpenTransfer } from '../routing/use-open-transfer.ts';
import { ProofDialog } from './proof-dialog.tsx';

/** What can be done with a case as a whole. */
export function CaseActions({ transfer }: { transfer: Diagnosed }): ReactNode {
  const api = useApi();
  const network = useNetwork();
  const { id, rail, status, from, chain } = transfer;
  const hasProofs =
    useRail(rail).hasProofs && [from.chain, chain].every((end) => familyOn(network, end) === 'evm');
  const [proving, proof] = useDisclosure();

  // Polymer charges for its proof, so it outlasts the dialog, and goes into the case file.
  const polymer = useAction(() => api.proofs.polymer.call({ id }));
  const save = useAction(
    () => api.proofs.caseFile.call({ id, polymer: polymer.result }),
    ({ name, html }) => saveFile(`${name}.html`, html),
  );

  return (
    <>
      {hasProofs && status !== 'planned' && (
        <Button variant="default" size="xs" onClick={proof.open}>
          Check the proof
        </Button>
      )}
      <ActionButton action={save} variant="default" size="xs">
        Save the case file
      </ActionButton>
      <Button component={Link} href={useOpenTransfer().hrefOf(id)} variant="default" size="xs">
        Open the transfer
      </Button>

      {proving && <ProofDialog id={id} polymer={polymer} onClose={proof.close} />}
      <NotSaved title="Case file" save={save} />
    </>
  );
}
