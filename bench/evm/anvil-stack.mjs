// Starts anvil and Alto, sends an account's own-paid token transfers with viem, and prints the
// milliseconds from each estimate to its receipt. Alto listens on every address, so this runs in a
// network namespace of its own: see `bench/anvil.ts`.

import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import * as viem from 'viem';
import * as aa from 'viem/account-abstraction';
import { mnemonicToAccount } from 'viem/accounts';
import { foundry } from 'viem/chains';

const [anvilBinary, modules, tokenFile, count] = process.argv.slice(2);
const [CHAIN, BUNDLER] = ['http://127.0.0.1:8545', 'http://127.0.0.1:4337'];
const CREATE2_DEPLOYER = '0x4e59b44847b379578588920ca78fbf26c0b4956c';
/** Gives the address by which Alto knows version 0.8. */
const SALT = '0x0a59dbff790c23c976a548690c27297883cc66b4c67024f9117b0238995e35e9';
const DAVE = '0x000000000000000000000000000000000000da7e';
const POLL_MS = 5;

const keyAt = (addressIndex) => mnemonicToAccount(`${'test '.repeat(11)}junk`, { addressIndex });
const secretOf = (key) => viem.toHex(key.getHdKey().privateKey);
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const artifact = (name) =>
  readJson(modules, '@account-abstraction/contracts/artifacts', `${name}.json`);

async function start(command, args, isReady) {
  const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'inherit'] });
  process.once('exit', () => child.kill('SIGKILL'));
  for (let tries = 0; tries < 600; tries++) {
    if (await isReady().catch(() => false)) return;
    await sleep(100);
  }
  throw new Error(`${command} did not start`);
}

const client = viem
  .createWalletClient({
    chain: foundry,
    account: keyAt(0),
    pollingInterval: POLL_MS,
    transport: viem.http(CHAIN, { retryCount: 0 }),
  })
  .extend(viem.publicActions);
const mined = async (sending) => client.waitForTransactionReceipt({ hash: await sending });
const deploy = async ({ abi, bytecode }, args) =>
  (await mined(client.deployContract({ abi, bytecode: bytecode.object ?? bytecode, args })))
    .contractAddress;

await start(anvilBinary, ['--silent'], () => client.getChainId());
await mined(
  client.sendTransaction({
    to: CREATE2_DEPLOYER,
    data: viem.concat([SALT, artifact('EntryPoint').bytecode]),
  }),
);
const entryPoint = { abi: aa.entryPoint08Abi, address: aa.entryPoint08Address, version: '0.8' };
const factory = { ...artifact('SimpleAccountFactory') };
factory.address = await deploy(factory, [entryPoint.address]);

const owner = keyAt(1);
const address = await client.readContract({
  ...factory,
  functionName: 'getAddress',
  args: [owner.address, 0n],
});
const token = await deploy(readJson(tokenFile), [address]);
await mined(client.sendTransaction({ to: address, value: viem.parseEther('100') }));

const sign = ({ chainId = foundry.id, ...operation }) =>
  owner.signTypedData(
    aa.getUserOperationTypedData({
      chainId,
      entryPointAddress: entryPoint.address,
      userOperation: { ...operation, sender: address },
    }),
  );
const stub = await owner.sign({ hash: viem.keccak256('0x') });
const account = await aa.toSmartAccount({
  client,
  entryPoint,
  getAddress: async () => address,
  encodeCalls: async ([{ to, data }]) =>
    viem.encodeFunctionData({
      ...artifact('SimpleAccount'),
      functionName: 'execute',
      args: [to, 0n, data],
    }),
  getFactoryArgs: async () => ({
    factory: factory.address,
    factoryData: viem.encodeFunctionData({
      abi: factory.abi,
      functionName: 'createAccount',
      args: [owner.address, 0n],
    }),
  }),
  getStubSignature: async () => stub,
  signUserOperation: sign,
});

const bundler = aa.createBundlerClient({
  client,
  account,
  pollingInterval: POLL_MS,
  transport: viem.http(BUNDLER, { retryCount: 0 }),
});
const flags = {
  entrypoints: entryPoint.address,
  'rpc-url': CHAIN,
  port: '4337',
  'executor-private-keys': secretOf(keyAt(2)),
  'utility-private-key': secretOf(keyAt(3)),
  'safe-mode': 'false',
  'bundle-mode': 'manual',
  'enable-debug-endpoints': 'true',
  'block-time': '10',
  'log-level': 'fatal',
};
const alto = join(modules, '@pimlico/alto/esm/cli/alto.js');
const altoArgs = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, value]);
await start(process.execPath, [alto, ...altoArgs], () => bundler.getSupportedEntryPoints());

const calls = [{ to: token, abi: viem.erc20Abi, functionName: 'transfer', args: [DAVE, 1n] }];
// Left to viem, each tip would outbid the last.
const fees = { maxFeePerGas: viem.parseGwei('10'), maxPriorityFeePerGas: viem.parseGwei('2') };
const times = [];
for (let sent = 0; sent < Number(count); sent++) {
  const began = performance.now();
  const hash = await bundler.sendUserOperation({ calls, ...fees });
  await bundler.request({ method: 'debug_bundler_sendBundleNow', params: [] });
  await bundler.waitForUserOperationReceipt({ hash, retryCount: 2000 });
  times.push(performance.now() - began);
}
const received = await client.readContract({
  address: token,
  abi: viem.erc20Abi,
  functionName: 'balanceOf',
  args: [DAVE],
});
process.stdout.write(JSON.stringify({ times, received: Number(received) }), () => process.exit());
