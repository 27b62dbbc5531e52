// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.24;

// The logic of test/fuzz/planted/puzzles. `bug` is the name of a variant there, and time is in seconds.
contract Puzzles {
    struct Ticket { address holder; bool stamped; }
    struct Route { bool through; uint16[] hops; bool hasToll; int64 toll; }

    event Issued(bytes32 ticket);

    bytes32 immutable bug;
    bool broken;
    uint8 position;
    uint32 issued;
    mapping(bytes32 => Ticket) tickets;
    uint32 clicks;
    uint64 lockedAt;
    bytes32 commitment;
    uint8 stage;
    address opener;
    uint64 key;

    constructor(bytes32 planted) { bug = planted; }

    function isSound() external view returns (bool) { return !broken; }

    function north() external { position = position == 0 ? 1 : position == 3 ? 4 : 0; }

    function east() external { position = position == 1 ? 2 : position == 4 ? 5 : 0; }

    function south() external {
        if (position == 5) reach("Order");
        position = position == 2 ? 3 : 0;
    }

    function guess32(uint32 guess) external {
        require(guess == 0x5eedc0de);
        reach("Magic32");
    }

    function guess64(uint64 guess) external {
        require(guess == 0x1badb002dead10cc);
        reach("Magic64");
    }

    function guess128(uint128 guess) external {
        require(guess == 0x7a3f19c488d2e601b5f72c904e6da813);
        reach("Magic128");
    }

    function buy(uint8 count) external payable {
        require(count > 2 && msg.value == uint256(count) * 1_234_567_891 + 4_321);
        reach("Payment");
    }

    function issue() external {
        bytes32 ticket = keccak256(abi.encode(msg.sender, ++issued, block.timestamp));
        tickets[ticket] = Ticket(msg.sender, false);
        emit Issued(ticket);
    }

    function stamp(bytes32 ticket) external {
        require(tickets[ticket].holder != address(0) && tickets[ticket].holder != msg.sender);
        tickets[ticket].stamped = true;
    }

    function redeem(bytes32 ticket) external {
        require(tickets[ticket].holder == msg.sender && tickets[ticket].stamped);
        reach("Ticket");
    }

    function click() external { clicks += 1; }

    function release() external {
        if (clicks == 17) reach("Count");
        clicks = 0;
    }

    function lock() external { lockedAt = uint64(block.timestamp); }

    function unlock() external {
        require(lockedAt != 0);
        uint256 passed = block.timestamp - lockedAt;
        require(passed >= 400 days && passed < 400 days + 60);
        reach("Window");
    }

    function say(string calldata word) external {
        require(bytes(word).length == 12 && bytes12(bytes(word)) == "open, barley");
        reach("Password");
    }

    function travel(Route calldata route) external {
        if (!route.through) return;
        require(route.hops.length == 3 && route.hops[0] == 443 && route.hops[2] == 8080);
        require(route.hasToll && route.toll == -77_000);
        reach("Nested");
    }

    function setKey(uint64 next) external { key = next; }

    function answer(uint64 given) external {
        require(key / 1000 == 987_654_321);
        unchecked { require(given * 0x9e3779b97f4a7c15 + key == 0x0123456789abcdef); }
        reach("Derived");
    }

    function commit(bytes32 next) external { commitment = next; }

    function reveal(uint64 secret) external {
        require(commitment == keccak256(abi.encode(msg.sender, secret)));
        reach("Reveal");
    }

    function open(uint32 a, uint32 b, uint64 c) external {
        require(a > 1_000_000 && a % 1000 == 729);
        require(b == uint64(a) * 3 + 11);
        require(c ^ b == 0x00c0ffee00000000);
        stage = 1;
        opener = msg.sender;
        lockedAt = uint64(block.timestamp);
    }

    function second() external payable {
        require(stage == 1 && opener != msg.sender);
        require(msg.value == 31_337_000_000);
        stage = 2;
    }

    function finish(uint128 code) external {
        require(stage == 2 && opener == msg.sender);
        require(block.timestamp >= lockedAt + 30 days);
        require(code == (uint128(lockedAt) << 64 | 0xfeedf00d));
        reach("Stages");
    }

    function reach(bytes32 reached) private { if (bug == reached) broken = true; }
}
