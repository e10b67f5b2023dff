// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Stand-ins for Circle's CCTP V2. The calls, events, revert strings and order of checks are those of
// circlefin/evm-cctp-contracts. One operator has all of Circle's roles.

uint32 constant VERSION = 1;

/// @notice Another chain's domain, its token messenger and its USDC.
struct CctpRemote {
    uint32 domain;
    bytes32 messenger;
    bytes32 token;
}

interface IFiatToken {
    function transferFrom(address from, address to, uint256 amount) external returns (bool);
    function mint(address to, uint256 amount) external returns (bool);
    function burn(uint256 amount) external;
}

function wordOf(address account) pure returns (bytes32) {
    return bytes32(uint256(uint160(account)));
}

/// @dev The upper 12 bytes are dropped unchecked, so an address of another family pays a stranger.
function addressIn(bytes32 word) pure returns (address) {
    return address(uint160(uint256(word)));
}

abstract contract CctpPausable {
    address public immutable pauser;
    bool public paused;

    event Pause();
    event Unpause();

    constructor(address operator) {
        pauser = operator;
    }

    modifier whenNotPaused() {
        require(!paused, "Pausable: paused");
        _;
    }

    modifier onlyPauser() {
        require(msg.sender == pauser, "Pausable: caller is not the pauser");
        _;
    }

    function pause() external onlyPauser {
        paused = true;
        emit Pause();
    }

    function unpause() external onlyPauser {
        paused = false;
        emit Unpause();
    }
}
