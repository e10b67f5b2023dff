import { Button, Menu, Text } from '@mantine/core';
import { type ComponentType, type ReactNode, useState } from 'react';
import { useMe } from '../../api/me.ts';
import { FireblocksDialog } from './fireblocks-dialog.tsx';
import { SafeDialog, WatchDialog } from './keyless-dialogs.tsx';
import { KeystoreDialog } from './keystore-dialog.tsx';
import { KmsDialog } from './kms-dialog.tsx';
import { LedgerDialog } from './ledger-dialog.tsx';
import { Pkcs11Dialog } from './pkcs11-dialog.tsx';
import { SIGNER_NAMES } from './signer-names.ts';
import { TonConnectDialog } from './tonconnect-dialog.tsx';

type Choice = {
  kind: keyof typeof SIGNER_NAMES;
  about: string;
  Dialog: ComponentType<{ onClose(): void }>;
};

const CHOICES: readonly Choice[] = [
  {
    kind: 'keystore',
    about: 'A new or imported key, in an encrypted file',
    Dialog: KeystoreDialog,
  },
  { kind: 'ledger', about: 'A key on a Ledger device', Dialog: LedgerDialog },
  { kind: 'aws-kms', about: 'A key that AWS holds', Dialog: KmsDialog },
  { kind: 'fireblocks', about: 'A vault account in Fireblocks', Dialog: FireblocksDialog },
  { kind: 'pkcs11', about: 'A key in an HSM or a token', Dialog: Pkcs11Dialog },
  { kind: 'safe', about: 'Its owners sign each batch, as a file', Dialog: SafeDialog },
  { kind: 'tonconnect', about: 'On a phone, paired by QR code', Dialog: TonConnectDialog },
  { kind: 'watch', about: 'No key: plan and track, but never pay', Dialog: WatchDialog },
];

/** A team's server refuses these. They are added on its own machine. */
const LOCAL_ONLY: readonly Choice['kind'][] = ['ledger', 'pkcs11', 'tonconnect'];

/** Asks where the key is, and then for what that kind of signer needs. */
export function AddAccountButton(): ReactNode {
  const [chosen, choose] = useState<Choice | null>(null);
  const { isTeam } = useMe();
  const choices = CHOICES.filter(({ kind }) => !isTeam || !LOCAL_ONLY.includes(kind));

  return (
    <>
      <Menu position="bottom-start" withinPortal={false} withInitialFocusPlaceholder={false}>
        <Menu.Target>
          <Button variant="default">Add an account</Button>
        </Menu.Target>
        <Menu.Dropdown>
          {choices.map((choice) => (
            <Menu.Item key={choice.kind} onClick={() => choose(choice)}>
              {SIGNER_NAMES[choice.kind]}
              <Text c="dimmed" size="xs">
                {choice.about}
              </Text>
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
      {chosen && <chosen.Dialog onClose={() => choose(null)} />}
    </>
  );
}
