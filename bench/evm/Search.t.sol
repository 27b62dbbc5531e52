// SPDX-License-Identifier: Apache-2.0
// forge's side of `bench/search.ts`: each action is followed by one invariant.
pragma solidity ^0.8.28;

import {SimpleAccount} from "@account-abstraction/contracts/accounts/SimpleAccount.sol";
import {BaseAccount} from "@account-abstraction/contracts/core/BaseAccount.sol";
import {EntryPoint} from "@account-abstraction/contracts/core/EntryPoint.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {ERC1967Proxy} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Proxy.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

interface Vm {
    function addr(uint256 key) external returns (address);
    function sign(uint256 key, bytes32 digest) external returns (uint8 v, bytes32 r, bytes32 s);
}

Vm constant VM = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));
uint256 constant SUPPLY = 1e30;
address constant DAVE = address(0xda7e);

contract Token is ERC20("Token", "TKN") {
    constructor(address holder) {
        _mint(holder, SUPPLY);
    }
}

contract Transfers {
    Token public token = new Token(address(this));

    function act(uint16 amount) external {
        token.transfer(DAVE, amount);
    }
}

contract Operations {
    uint256 constant OWNER_KEY = 7;

    Token public token;
    EntryPoint entryPoint;
    address account;
    uint256 nonce;

    constructor(EntryPoint entryPoint_, address code) payable {
        entryPoint = entryPoint_;
        account = address(new ERC1967Proxy(code, abi.encodeCall(SimpleAccount.initialize, VM.addr(OWNER_KEY))));
        token = new Token(account);
        entryPoint.depositTo{value: msg.value}(account);
    }

    function act(uint16 amount) external {
        PackedUserOperation[] memory ops = new PackedUserOperation[](1);
        PackedUserOperation memory op = ops[0];
        op.sender = account;
        op.nonce = nonce++;
        bytes memory transfer = abi.encodeCall(ERC20.transfer, (DAVE, uint256(amount) + 1));
        op.callData = abi.encodeCall(BaseAccount.execute, (address(token), 0, transfer));
        op.accountGasLimits = bytes32((uint256(200_000) << 128) | 200_000);
        op.gasFees = bytes32((uint256(1) << 128) | 1);
        (uint8 v, bytes32 r, bytes32 s) = VM.sign(OWNER_KEY, entryPoint.getUserOpHash(op));
        op.signature = abi.encodePacked(r, s, v);
        uint256 before = token.balanceOf(DAVE);
        entryPoint.handleOps(ops, payable(address(0xbe11)));
        require(token.balanceOf(DAVE) > before, "the operation did nothing");
    }
}

abstract contract Search {
    Token token;
    address[] targets;

    function targetContracts() external view returns (address[] memory) {
        return targets;
    }

    function invariant_supply() external view {
        require(token.totalSupply() == SUPPLY);
    }
}

contract TransferSearch is Search {
    function setUp() external {
        Transfers handler = new Transfers();
        token = handler.token();
        targets.push(address(handler));
    }
}

contract OperationSearch is Search {
    function setUp() external {
        EntryPoint entryPoint = new EntryPoint();
        Operations handler = new Operations{value: 1000 ether}(entryPoint, address(new SimpleAccount(entryPoint)));
        token = handler.token();
        targets.push(address(handler));
    }
}
