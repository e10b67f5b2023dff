import { Button, Group, List, Modal, Stack, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { unique } from '../../shared/collections.ts';
import { refuseIfTooLarge } from '../../shared/file-text.ts';
import { visible } from '../../shared/parsed.ts';
import { sectionsOf, type Verification } from '../../shared/proofs.ts';
import { useApi } from '../api/api.tsx';
import { useMay } from '../api/me.ts';
import { useAction } from '../api/use-action.ts';
import { ChooseFile } from '../batches/choose-file.tsx';
import { Copyable } from '../components/copyable.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import type { Badge } from '../format/statuses.ts';

export function VerifyDialog({ onClose }: { onClose(): void }): ReactNode {
  useReturnFocus();
  const api = useApi();
  const mayAsk = useMay('investigate');
  const [signer, setSigner] = useState('');

  const verify = useAction(async ({ file, online }: { file: File; online: boolean }) => {
    refuseIfTooLarge(file.name, file.size);
    const input = { text: await file.text(), signer: signer.trim() || undefined };
    const { call } = online ? api.proofs.confirm : api.proofs.verify;
    return { file, online, ...(await call(input)) };
  });
  const { result } = verify;

  return (
    <Modal opened onClose={onClose} title="Verify a case file" size={820} padding="lg">
      <Stack gap="sm">
        <Text>
          Its proofs are rechecked from the file alone, unless you ask the nodes too. They do not
          cover its diagnosis, notes or names, which anyone can rewrite.
        </Text>
        <TextInput
          label="Polymer’s signer"
          placeholder="Optional. The address that must have signed a Polymer proof"
          value={signer}
          disabled={verify.busy}
          onChange={({ target }) => {
            setSigner(target.value);
            verify.reset();
          }}
        />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            Close
          </Button>
          {mayAsk &&
            result &&
            result.faults.length === 0 &&
            (!result.online || result.needsNode) && (
              <Button
                variant="default"
                loading={verify.busy}
                onClick={() => verify.run({ file: result.file, online: true })}
              >
                Ask the nodes too
              </Button>
            )}
          <ChooseFile
            accept=".html,.json"
            loading={verify.busy}
            onFile={(file) => verify.run({ file, online: false })}
            data-autofocus
          >
            Choose the file
          </ChooseFile>
        </Group>
        <Failure title="It could not be verified" error={verify.error} />
        {result && <Outcome {...result} />}
      </Stack>
    </Modal>
  );
}

function Outcome({ file, ...result }: Verification & { file: File }): ReactNode {
  const { faults, conflict, blocks, signers } = result;
  const { label, tone } = badgeOf(result);

  return (
    <>
      <Notice tone={tone} title={`${visible(file.name)} ${label}`}>
        {[...faults, ...(conflict ? [conflict] : [])].map((sentence) => (
          <div key={sentence}>
            <Prose>{sentence}</Prose>
          </div>
        ))}
      </Notice>
      {sectionsOf(result).map(([heading, sentences]) => (
        <section key={heading} aria-label={heading}>
          <Text fw={600}>{heading}</Text>
          <List size="sm">
            {unique(sentences).map((sentence) => (
              <List.Item key={sentence}>
                <Prose>{sentence}</Prose>
              </List.Item>
            ))}
          </List>
        </section>
      ))}
      {blocks.map(({ chainId, number, hash }) => (
        <div key={hash}>
          <Text>
            See in an explorer that block {number} of chain {chainId} is final, and has this hash:
          </Text>
          <Copyable value={hash} whole />
        </div>
      ))}
      {signers.map((address) => (
        <div key={address}>
          <Text>See that this signer is Polymer’s:</Text>
          <Copyable value={address} whole />
        </div>
      ))}
    </>
  );
}

function badgeOf({ proven, needsNode, faults, conflict }: Verification): Badge {
  if (faults.length > 0) return { label: 'fails the check', tone: 'bad' };
  if (conflict) return { label: 'contradicts its own timeline', tone: 'bad' };
  if (needsNode)
    return { label: 'fits its transfer, and needs a node to confirm it', tone: 'warn' };
  return proven
    ? { label: 'passes the check', tone: 'good' }
    : { label: 'does not prove its status', tone: 'warn' };
}
