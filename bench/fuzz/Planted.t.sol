// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.24;

import {Bank} from "./Bank.sol";
import {Puzzles} from "./Puzzles.sol";

interface Vm {
    function envString(string calldata name) external view returns (string memory);
    function deal(address who, uint256 amount) external;
    function prank(address sender) external;
}

Vm constant vm = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));

// forge sends no value by itself, so a payable function is reached through a handler, as is usual.
contract Payer {
    address immutable target;
    // forge draws addresses from storage, and would otherwise never pass a sender as an argument.
    address[3] senders = [address(0xa11ce0), address(0xb0b000), address(0xe0e000)];

    constructor(address to) { target = to; }

    function pay(uint64 value, bytes memory input) internal {
        vm.deal(msg.sender, value);
        vm.prank(msg.sender);
        (bool succeeded,) = target.call{value: value}(input);
        require(succeeded);
    }
}

contract PuzzlesPayer is Payer {
    constructor(address to) Payer(to) {}

    function buy(uint64 value, uint8 count) external { pay(value, abi.encodeCall(Puzzles.buy, (count))); }

    function second(uint64 value) external { pay(value, abi.encodeCall(Puzzles.second, ())); }
}

contract BankPayer is Payer {
    constructor(address to) Payer(to) {}

    function deposit(uint64 value) external { pay(value, abi.encodeCall(Bank.deposit, ())); }
}

abstract contract Planted {
    function planted() internal view returns (bytes32) { return bytes32(bytes(vm.envString("BUG"))); }

    // Three, as ours has.
    function targetSenders() external pure returns (address[] memory senders) {
        senders = new address[](3);
        (senders[0], senders[1], senders[2]) = (address(0xa11ce0), address(0xb0b000), address(0xe0e000));
    }
}

contract PuzzlesTest is Planted {
    Puzzles puzzles;

    function setUp() external {
        puzzles = new Puzzles(planted());
        new PuzzlesPayer(address(puzzles));
    }

    function invariant_sound() external view { require(puzzles.isSound(), "unsound"); }
}

contract BankTest is Planted {
    Bank bank;

    function setUp() external {
        bank = new Bank(planted());
        new BankPayer(address(bank));
    }

    function invariant_sound() external view { require(bank.isSound(), "unsound"); }
}
