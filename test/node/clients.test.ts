// The embedded chain as a node, driven by two client libraries that we did not write.

import { readFileSync } from 'node:fs';
import { ApiPromise, HttpProvider, Keyring, WsProvider } from '@polkadot/api';
import { CodePromise } from '@polkadot/api-contract';
import { DedotClient, WsProvider as DedotProvider } from 'dedot';
import { ContractDeployer } from 'dedot/contracts';
import { packageFile } from '../../harness/base/package-files';
import { ENDOWMENT } from '../../harness/chain/embedded/genesis';
import { bob, closing, servedChain, until } from './helpers';

const keep = closing();
const bundle = readFileSync(packageFile('fixtures', 'counter.contract'), 'utf8');
const signer = () => new Keyring({ type: 'sr25519' }).addFromUri('//Alice');

async function polkadot(provider) {
  const api = await ApiPromise.create({ provider, noInitWarn: true, throwOnConnect: true });
  keep({ close: () => api.disconnect() });
  return api;
}

function finalized(tx, options = {}) {
  const statuses = [];
  return new Promise((resolve, reject) => {
    tx.signAndSend(signer(), options, (result) => {
      statuses.push(result.status.type);
      if (result.dispatchError) reject(new Error(result.dispatchError.toString()));
      if (result.status.isFinalized) resolve({ result, statuses });
    }).catch(reject);
  });
}

describe('@polkadot/api', () => {
  test('queries, transfers, hears events and sees finality', async () => {
    const api = await polkadot(new WsProvider(keep(await servedChain()).url));
    const heard = [];
    const finalHeads = [];
    await api.query.system.events((records) =>
      heard.push(...records.map(({ event }) => event.method)),
    );
    await api.rpc.chain.subscribeFinalizedHeads((header) => finalHeads.push(header.hash.toHex()));

    const transfer = api.tx.balances.transferKeepAlive(bob.address, 12345);
    const { partialFee } = await transfer.paymentInfo(signer());
    const { result, statuses } = await finalized(transfer);

    expect(statuses).toEqual(['Ready', 'InBlock', 'Finalized']);
    expect((await api.query.system.account(bob.address)).data.free.toBigInt()).toBe(
      ENDOWMENT + 12345n,
    );
    const paid = result.findRecord('transactionPayment', 'TransactionFeePaid').event.data.actualFee;
    expect(paid.toBigInt()).toBe(partialFee.toBigInt());
    const legacyInfo = await api.rpc.payment.queryFeeDetails(transfer.toHex(), api.genesisHash);
    const { baseFee, lenFee, adjustedWeightFee } = legacyInfo.inclusionFee.unwrap();
    expect(baseFee.add(lenFee).add(adjustedWeightFee).toString()).toBe(paid.toString());
    await until(() => heard.includes('Transfer'));
    expect(finalHeads).toEqual([api.genesisHash.toHex(), result.status.asFinalized.toHex()]);
    expect(await api.query.system.account.entries()).toHaveLength(12);
    const then = await api.at(api.genesisHash);
    expect((await then.query.system.account(bob.address)).data.free.toBigInt()).toBe(ENDOWMENT);
  });

  test('holds a future nonce until the gap is filled', async () => {
    const api = await polkadot(new WsProvider(keep(await servedChain()).url));
    const transfer = () => api.tx.balances.transferKeepAlive(bob.address, 1);
    const second = finalized(transfer(), { nonce: 1 });
    await until(async () => (await api.rpc.author.pendingExtrinsics()).length === 1);
    await finalized(transfer(), { nonce: 0 });
    expect((await second).statuses).toEqual(['Future', 'Ready', 'InBlock', 'Finalized']);
    await expect(finalized(transfer(), { nonce: 0 })).rejects.toThrow(/1010.*outdated/);
  });

  test('instantiates, calls and queries a contract with api-contract', async () => {
    const api = await polkadot(new WsProvider(keep(await servedChain()).url));
    const gasLimit = api.registry.createType('WeightV2', {
      refTime: 10n ** 11n,
      proofSize: 10n ** 6n,
    });
    const code = new CodePromise(api, bundle, undefined);
    const { contract } = (await finalized(code.tx.new({ gasLimit }))).result;

    const { gasRequired } = await contract.query.add(bob.address, { gasLimit }, 7);
    const { result } = await finalized(contract.tx.add({ gasLimit: gasRequired }, 7));
    expect(result.contractEvents.map(({ event }) => event.identifier)).toEqual([
      'counter::counter::Counted',
    ]);
    expect((await contract.query.get(bob.address, { gasLimit })).output.toJSON()).toEqual({
      ok: 7,
    });
  });

  test('works over HTTP', async () => {
    const api = await polkadot(new HttpProvider(keep(await servedChain()).httpUrl));
    await api.tx.balances.transferKeepAlive(bob.address, 5).signAndSend(signer());
    expect((await api.query.system.account(bob.address)).data.free.toBigInt()).toBe(ENDOWMENT + 5n);
  });
});

describe.each(['v2', 'legacy'])('dedot on the %s methods', (rpcVersion) => {
  test('queries, transfers, hears events and uses a contract', async () => {
    const { url, chain } = keep(await servedChain());
    await chain.mine(); // On any node, dedot waits for a block after genesis before it sends.
    const client = await DedotClient.new({ provider: new DedotProvider(url), rpcVersion });
    keep({ close: () => client.disconnect() });
    await polkadot(new WsProvider(url)); // Its keyring needs the Wasm that this sets up.
    const heard = [];
    await client.query.system.events((records) =>
      heard.push(...records.map(({ event }) => event.palletEvent.name)),
    );

    await client.tx.balances
      .transferKeepAlive(bob.address, 9n)
      .signAndSend(signer())
      .untilFinalized();
    expect((await client.query.system.account(bob.address)).data.free).toBe(ENDOWMENT + 9n);
    expect(await client.query.system.account.entries()).toHaveLength(12);
    await until(() => heard.includes('Transfer'));

    const metadata = JSON.parse(bundle);
    const defaultCaller = signer().address;
    const deployer = new ContractDeployer(client, metadata, metadata.source.wasm, {
      defaultCaller,
    });
    const contract = await (
      await deployer.tx.new().signAndSend(signer()).untilFinalized()
    ).contract();
    await contract.tx.add(4n).signAndSend(signer()).untilFinalized();
    expect((await contract.query.get()).data).toBe(4n);
  });
});
