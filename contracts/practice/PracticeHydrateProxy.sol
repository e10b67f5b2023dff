// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {PracticeCalls} from "./PracticeCalls.sol";

/// @title Stands in for Trails' HydrateProxy: it writes balances and addresses into calls as it makes them
/// @dev Unlike Trails', it passes a failing call's own error on, and does not wrap it.
contract PracticeHydrateProxy is PracticeCalls {
    address private immutable HOME = address(this);

    event Sweep(address indexed token, address indexed recipient, uint256 amount);

    error UnknownHydrateTypeCommand(uint256 flag);
    error UnknownHydrateDataCommand(uint256 flag);
    error OnlyDelegateCallAllowed();
    error NativeSweepFailed();

    receive() external payable {}

    /// @notice How an intent's address runs any function here on its own balances.
    function handleSequenceDelegateCall(bytes32, uint256, uint256, uint256, uint256, bytes calldata data)
        external
    {
        require(address(this) != HOME, OnlyDelegateCallAllowed());
        (bool ok, bytes memory answer) = HOME.delegatecall(data);
        if (!ok) revertWith(answer);
    }

    function hydrateExecuteAndSweep(
        bytes calldata packed,
        bytes calldata hydration,
        address target,
        address[] calldata tokens,
        bool native
    ) external payable {
        hydrateExecute(packed, hydration);
        sweep(target, tokens, native);
    }

    /// @dev As with Trails, a section that is out of order is never applied, and nothing says so.
    function hydrateExecute(bytes calldata packed, bytes calldata hydration) public payable {
        Batch memory batch = unpack(packed);
        bytes32 opHash = keccak256(abi.encode(digestOf(batch, address(this)), keccak256(hydration)));

        uint256 cursor;
        (bool failed, bool aborted) = (false, false);
        for (uint256 i; i < batch.calls.length && !aborted; ++i) {
            if (cursor < hydration.length && uint8(hydration[cursor]) == i) {
                ++cursor;
                while (hydration[cursor] != 0) cursor = obey(batch.calls[i], hydration, cursor);
                ++cursor;
            }
            (failed, aborted) = perform(batch.calls[i], opHash, i, failed);
        }
    }

    /// @dev As with Trails, anyone may call it, and a token whose transfer fails is silently
    /// skipped.
    function sweep(address target, address[] calldata tokens, bool native) public {
        address to = target == address(0) ? msg.sender : target;

        for (uint256 i; i < tokens.length; ++i) {
            uint256 held = IERC20(tokens[i]).balanceOf(address(this));
            if (held > 0 && SafeERC20.trySafeTransfer(IERC20(tokens[i]), to, held)) {
                emit Sweep(tokens[i], to, held);
            }
        }

        uint256 coin = native ? address(this).balance : 0;
        if (coin == 0) return;

        (bool ok,) = to.call{value: coin}("");
        require(ok, NativeSweepFailed());
        emit Sweep(address(0), to, coin);
    }

    function delegated(bytes memory data, bytes32, uint256 index) internal view override returns (bytes memory) {
        require(address(this) != HOME, DelegateCallNotAllowed(index));
        return data;
    }

    function obey(Call memory call, bytes calldata hydration, uint256 start)
        private
        view
        returns (uint256 next)
    {
        uint256 kind = uint8(hydration[start]) >> 4;
        require(kind >= 1 && kind <= 6, UnknownHydrateTypeCommand(kind));

        address subject;
        (subject, next) = named(hydration, start);
        if (kind == 5) call.to = subject;
        if (kind == 6) call.value = subject.balance;
        if (kind >= 5) return next;

        uint256 offset;
        (offset, next) = take(hydration, next, 2);
        if (kind == 1) overwrite(call.data, offset, abi.encodePacked(subject));
        if (kind == 2) overwrite(call.data, offset, abi.encode(subject.balance));
        if (kind <= 2) return next;

        address token;
        (token, next) = takeAddress(hydration, next);
        if (kind == 3) {
            overwrite(call.data, offset, abi.encode(IERC20(token).balanceOf(subject)));
        } else {
            address spender;
            (spender, next) = named(hydration, next);
            overwrite(call.data, offset, abi.encode(IERC20(token).allowance(subject, spender)));
        }
    }

    /// @dev The address that the low four bits of a byte stand for.
    function named(bytes calldata hydration, uint256 start) private view returns (address, uint256) {
        uint256 source = uint8(hydration[start]) & 0x0f;
        require(source <= 3, UnknownHydrateDataCommand(source));

        if (source == 3) return takeAddress(hydration, start + 1);
        return ([address(this), msg.sender, tx.origin][source], start + 1);
    }

    function overwrite(bytes memory data, uint256 offset, bytes memory part) private pure {
        for (uint256 i; i < part.length; ++i) data[offset + i] = part[i];
    }
}
